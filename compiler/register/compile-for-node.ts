import { writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { formatPlace } from '../../src/failure/place.js';
import { OWN_FOLDER } from '../installation.js';
import { packageTypeOf } from '../project/package.js';
import { isInNodeModules, isScript, relativePath } from '../project/paths.js';
import { readText } from '../project/read-text.js';
import { tsconfigOf } from '../project/tsconfig.js';
import { type Compiled, compile } from '../transform/compile.js';
import { inlineMapComment, sourceMapOf } from '../transform/source-map.js';

const release = process.env.EVERYCHECK_RELEASE === '1';

/** Whether a file is a dependency's or this package's, wherever that is linked from. */
export function isForeign(file: string): boolean {
  return file.startsWith(OWN_FOLDER) || isInNodeModules(relativePath(process.cwd(), file));
}

/** Whether JavaScript looks as if it had both `import` and `require`, which Babel allows and Node does not. */
export function mayMixModules(file: string, text: string): boolean {
  if (!file.endsWith('.js') || !/(^|;)[ \t]*(import[\s{*'"]|export[\s{*])/m.test(text)) return false;
  return /\b(require|exports|__dirname|__filename)\b/.test(text) && packageTypeOf(dirname(file)) !== 'module';
}

/**
 * Compiles a program's file for Node's own loaders, or gives nothing if they can take it as it is.
 * `assumedType` is for a package.json that has none: what `require` loads cannot use the hooks for ES modules.
 */
export function compileForNode(file: string, assumedType?: string): Compiled | undefined {
  const name = relativePath(process.cwd(), file);
  const isJavaScript = /\.[cm]?js$/.test(file);
  if (!isScript(file) || (isJavaScript && isForeign(file))) return undefined;
  const text = readText(file);
  if (isJavaScript && !text.includes('everycheck') && !mayMixModules(file, text)) return undefined;
  const compiled = compile(text, {
    name,
    packageType: packageTypeOf(dirname(file)) ?? assumedType,
    compilerOptions: tsconfigOf(file).compilerOptions,
    strip: release,
    explain: !release,
    sourceMap: true,
  });
  const map = sourceMapOf(compiled.mappings ?? '', pathToFileURL(file).href, text);
  return { ...compiled, code: compiled.code + inlineMapComment(map) };
}

export function reportWarnings({ warnings }: Compiled): void {
  // Written directly: the thread that runs Node's hooks has no stderr of its own.
  for (const warning of warnings) writeSync(2, `everycheck: ${formatPlace(warning)}: ${warning.message}\n`);
}
