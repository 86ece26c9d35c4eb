// oxc does not lower the decorators of the standard, so esbuild compiles the files that have them.
import { createRequire } from 'node:module';
import type { CompilerOptions } from '../project/tsconfig.js';
import { SourceError } from './source-error.js';
import { walk } from './syntax.js';
import { parseUnit, type Unit } from './unit.js';

type Esbuild = typeof import('esbuild');

function loadEsbuild(): Esbuild {
  // It reads this as it loads, and would otherwise leave a thread and a process running.
  const { ESBUILD_WORKER_THREADS: before } = process.env;
  process.env.ESBUILD_WORKER_THREADS = '0';
  try {
    return createRequire(import.meta.url)('esbuild');
  } finally {
    if (before === undefined) delete process.env.ESBUILD_WORKER_THREADS;
    else process.env.ESBUILD_WORKER_THREADS = before;
  }
}

/** Where fields are assigned, `tsc` drops one without a value. esbuild keeps it in a class that has decorators. */
function withoutBareFields(text: string, { language }: Unit): string {
  const { program, edits, textOf } = parseUnit(text, 'input', { language, isOutput: true });
  walk(program, true, (node) => {
    const isBare = node.type === 'PropertyDefinition' && !node.value && !node.computed && node.decorators.length === 0;
    // Blanks keep every position.
    if (isBare && node.key.type !== 'PrivateIdentifier')
      edits.update(node.start, node.end, `;${textOf(node).slice(1).replace(/./g, ' ')}`);
    return true;
  });
  return edits.toString();
}

let esbuild: Esbuild | undefined;

/** Does the work of `lower` for a file with standard decorators. `options` has its defaults filled in. */
export function lowerWithDecorators(
  unit: Unit,
  text: string,
  options: CompilerOptions,
  sourceMap: boolean,
): { code: string; mappings: string | undefined } {
  esbuild ??= loadEsbuild();
  const input =
    unit.language.startsWith('ts') && !options.useDefineForClassFields ? withoutBareFields(text, unit) : text;
  try {
    const { code, map } = esbuild.transformSync(input, {
      loader: unit.language,
      target: 'node20.19',
      charset: 'utf8',
      // It renames a class or function that shadows another.
      keepNames: true,
      sourcemap: sourceMap,
      sourcesContent: false,
      tsconfigRaw: JSON.stringify({ compilerOptions: options }),
    });
    return { code, mappings: sourceMap ? JSON.parse(map).mappings : undefined };
  } catch (error) {
    const [first] = (error as Partial<import('esbuild').TransformFailure>).errors ?? [];
    if (!first?.location) throw error;
    throw new SourceError(first.text, { ...unit.placeOf(unit.program), line: first.location.line, column: 1 });
  }
}
