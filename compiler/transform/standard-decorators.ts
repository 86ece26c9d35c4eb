// oxc does not lower the decorators of the standard, so esbuild compiles the files that have them.
import type { CompilerOptions } from '../project/tsconfig.js';
import { runEsbuild } from './esbuild.js';
import { SourceError } from './source-error.js';
import { walk } from './syntax.js';
import { parseUnit, type Unit } from './unit.js';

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

/** Does the work of `lower` for a file with standard decorators. `options` has its defaults filled in. */
export function lowerWithDecorators(
  unit: Unit,
  text: string,
  options: CompilerOptions,
  sourceMap: boolean,
): { code: string; mappings: string | undefined } {
  const input =
    unit.language.startsWith('ts') && (!options.useDefineForClassFields || options.dropsUninitializedFields)
      ? withoutBareFields(text, unit)
      : text;
  const flags = [
    `--loader=${unit.language}`,
    '--target=node20.19',
    '--charset=utf8',
    // It renames a class or function that shadows another.
    '--keep-names',
    `--tsconfig-raw=${JSON.stringify({ compilerOptions: options })}`,
  ];
  const outcome = runEsbuild(input, flags, sourceMap);
  if ('code' in outcome) return outcome;
  throw new SourceError(outcome.problem, { ...unit.placeOf(unit.program), line: outcome.line, column: 1 });
}
