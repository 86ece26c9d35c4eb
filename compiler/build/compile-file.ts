// What one script becomes in a build.

import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Place } from '../../src/failure/place.js';
import { loadCompiler, loadRemapping, loadTraceMapping } from '../lazy.js';
import { earlierMap, MAP_COMMENT } from '../project/earlier-map.js';
import { encodingWarnings } from '../project/encoding.js';
import { packageTypeOf } from '../project/package.js';
import { isTypeScript, relativePath } from '../project/paths.js';
import { decodeText } from '../project/read-text.js';
import { resolveInProject, resolveModule } from '../project/resolve.js';
import { tsconfigOf } from '../project/tsconfig.js';
import { createLocator } from '../transform/lines.js';
import { inlineMapComment, sourceMapOf } from '../transform/source-map.js';

export interface BuildContext {
  root: string;
  release: boolean;
  /** The output of each input. */
  outputs: Map<string, string>;
}

export interface Built {
  removed: number;
  warnings: (Place & { message: string })[];
  /** The files to write, which is none for JavaScript that needs no change. */
  files: [path: string, contents: string][];
}

function createOriginFinder(map: object, root: string): (place: Place) => Place {
  const { TraceMap, originalPositionFor } = loadTraceMapping();
  const traced = new TraceMap(map as never);
  return (place) => {
    const found = originalPositionFor(traced, { line: place.line, column: place.column - 1 });
    return found.source === null
      ? place
      : { file: relativePath(root, found.source), line: found.line, column: found.column + 1 };
  };
}

/** Points an import at the file that the build makes, which Node finds only by its exact name. */
function outputSpecifier(specifier: string, file: string, { outputs }: BuildContext): string {
  const target = specifier.startsWith('#')
    ? resolveModule(specifier, file, 'import')
    : resolveInProject(specifier, file);
  // What lies outside the build stays where it is, which may be another way from the output.
  const output = target && (outputs.get(target) ?? (specifier.startsWith('.') && !isTypeScript(target) && target));
  // `imports` may choose by conditions, so it is bypassed only where it leads to a source.
  if (!output || (specifier.startsWith('#') && !isTypeScript(target))) return specifier;
  const path = relativePath(dirname(outputs.get(file) as string), output);
  return path.startsWith('../') ? path : `./${path}`;
}

/** Warns of imports of TypeScript that the build leaves out, since the output cannot run without them. */
function unbuiltImports(
  specifiers: string[],
  file: string,
  text: string,
  { root, outputs }: BuildContext,
): Built['warnings'] {
  const locate = createLocator(text);
  return specifiers.flatMap((specifier) => {
    const target = resolveInProject(specifier, file);
    if (!target || outputs.has(target) || !isTypeScript(target)) return [];
    const message = `${relativePath(root, target)} is imported, but lies outside what is built`;
    return { message, file: relativePath(root, file), ...locate(text.indexOf(specifier)) };
  });
}

export function compileFile(file: string, context: BuildContext): Built {
  const { root, release, outputs } = context;
  const output = outputs.get(file) as string;
  const bytes = readFileSync(file);
  const text = decodeText(bytes);
  const name = relativePath(root, file);
  const isJavaScript = /\.[cm]?js$/.test(file);
  const isInPlace = output === file;
  const earlier = isJavaScript && earlierMap(file, text);
  const { code, mappings, removed, ...compiled } = loadCompiler().compile(text, {
    name,
    packageType: packageTypeOf(dirname(file)),
    compilerOptions: tsconfigOf(file).compilerOptions,
    strip: release,
    // A file that an earlier build has explained is left as it is.
    explain: !release && !/everycheck(-core)?\/internal\/explain/.test(text),
    sourceMap: true,
    originOf: earlier ? createOriginFinder(earlier, root) : undefined,
    mapSpecifier: isInPlace ? undefined : (specifier) => outputSpecifier(specifier, file, context),
  });
  // Of the output, where imports of types are gone.
  const imports = isInPlace ? [] : loadCompiler().importsOf(code, output).specifiers;
  const warnings = [
    ...encodingWarnings(bytes, name),
    ...compiled.warnings,
    ...unbuiltImports(imports, file, text, context),
  ];
  if (isJavaScript && code === text) return { removed, warnings, files: [] };

  const own = sourceMapOf(mappings ?? '', file, text);
  const {
    sources,
    sourcesContent,
    names,
    mappings: joined,
  } = earlier ? loadRemapping()([own, earlier as never], () => null) : own;
  const relativeSources = sources.map((source) => relativePath(dirname(output), source ?? ''));
  const map = { version: 3, file: basename(output), sources: relativeSources, sourcesContent, names, mappings: joined };
  const body = code.replace(MAP_COMMENT, '').trimEnd();
  if (MAP_COMMENT.exec(text)?.[1]?.startsWith('data:'))
    return { removed, warnings, files: [[output, body + inlineMapComment(map)]] };
  const mapName = `${basename(output)}.map`;
  const files: Built['files'] = [
    [output, `${body}\n//# sourceMappingURL=${encodeURIComponent(mapName)}\n`],
    [join(dirname(output), mapName), JSON.stringify(map)],
  ];
  return { removed, warnings, files };
}
