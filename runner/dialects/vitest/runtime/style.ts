// How modules load in a Vitest project.
import { isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import { completePath, resolveModule } from '../../../../compiler/project/resolve.js';
import { type CompilerOptions, tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { currentRun, unpatched } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { Compiled, VitestOptions } from '../options.js';
import { createAliasing, matches } from '../patterns.js';
import { STYLE_SHEET, urlOf, valueOfAsset } from './assets.js';
import { createIsInlined } from './inlined.js';
import { createGlob, META_ENV } from './meta.js';
import { serverOf } from './server-client.js';

/** Applies the aliases. For Vite, a path may also count from the project's root, or from its folder of public files. */
function createUnalias({ aliases, root, assets }: VitestOptions): (specifier: string) => string | undefined {
  const applyAlias = createAliasing(aliases);
  return (specifier) => {
    const aliased = applyAlias(specifier);
    const path = aliased ?? specifier;
    const mayBeRooted = path.startsWith('/') ? !path.startsWith(root) : !!aliased && path.startsWith('./');
    const isIn = (top: string): boolean => !!completePath(join(top, path.replace(/\?.*/s, '')), true);
    const top = mayBeRooted && [root, assets.publicDir ?? root].find(isIn);
    return top ? join(top, path) : aliased;
  };
}

/** The file that a path means, by the project's own list of extensions. */
function withExtension(specifier: string, importer: string, extensions: string[]): string | undefined {
  if (!specifier.startsWith('.') && !isAbsolute(specifier)) return undefined;
  const path = resolve(dirname(importer), specifier);
  return [path, ...[path, join(path, 'index')].flatMap((stem) => extensions.map((end) => stem + end))].find(isFile);
}

/** Before Vite 8, esbuild compiles, with the defaults of Vite's plugins/esbuild.ts. It emits no metadata. */
function compilerOptionsOf(file: string, own: CompilerOptions, { viteVersion, jsx }: VitestOptions): CompilerOptions {
  const assignsFields = own.useDefineForClassFields === undefined && own.target === undefined;
  const fields = assignsFields && { useDefineForClassFields: false };
  if (viteVersion >= 8) return { ...own, ...(tsconfigOf(file).file && fields), ...jsx };
  const isClassic = !own.jsx || own.jsx === 'preserve';
  return { ...own, ...fields, ...(isClassic && { jsx: 'react' }), ...jsx, emitDecoratorMetadata: false };
}

/** Node has no loader for a style sheet, so a package that Vitest leaves to it cannot import one. */
function refuseStyleSheet(specifier: string, importer: string): undefined {
  if (!STYLE_SHEET.test(specifier)) return undefined;
  const advice = "Name the package in Vitest's option server.deps.inline.";
  const error = new TypeError(`Unknown file extension "${extname(specifier)}" imported from ${importer}. ${advice}`);
  throw Object.assign(error, { code: 'ERR_UNKNOWN_FILE_EXTENSION' });
}

/**
 * `vitest` gives the module of that name, for the tests that stand inside a source file. `ssr` is for the files
 * that have no window.
 */
export function createStyle(options: VitestOptions, vitest: () => object, ssr: boolean): LoadingStyle {
  const { root, jsxInject, extensions, assets, version } = options;
  const work = options.server?.work;
  const unalias = createUnalias(options);
  const isInlined = createIsInlined(options);
  const metaDefines = Object.entries(options.defines).flatMap(([path, code]) =>
    path.startsWith('import.meta.') ? [[path.slice('import.meta.'.length), code] as const] : [],
  );
  const mappings = new Map<string, string | undefined>();
  const compile = (file: string, text?: string): Compiled =>
    (work?.plugins || work?.compiling) && isInlined(file)
      ? serverOf().compile(file, text ?? readText(file), ssr)
      : undefined;
  const isAsset = (file: string): boolean =>
    file.endsWith('.txt') || assets.include.some((pattern) => matches(file, pattern, root));
  const isInjected = (file: string): boolean => !!jsxInject && /\.[jt]sx$/.test(file);
  const conditionsFor = (importer: string): string[] =>
    options.conditions[ssr || !isInlined(importer) ? 'server' : 'window'];

  function redirectImport(specifier: string, importer: string): string | undefined {
    if (!isInlined(importer, true)) return refuseStyleSheet(specifier, importer);
    const path = unalias(specifier);
    const wanted = path ?? specifier;
    if (isBuiltin(wanted)) return path;
    return (
      (work?.plugins || work?.resolving ? serverOf().resolve(wanted, importer, ssr) : undefined) ??
      (extensions && withExtension(wanted, importer, extensions)) ??
      // A package that is inlined for its syntax alone may leave extensions out too.
      (isInNodeModules(importer) ? resolveModule(wanted, importer, 'import', conditionsFor(importer)) : undefined) ??
      path
    );
  }

  return {
    isLenient: true,
    treatsAsProject: (file) => isInlined(file),
    ignoresTsconfigPaths: !options.usesTsconfigPaths,
    ignoresEsModuleMark: !options.interopDefault,
    importsByRequire: false,
    importsInTurn: true,
    conditionsFor,
    compiling: (file, own) => ({
      compilerOptions: compilerOptionsOf(file, own, options),
      refusesNestedMocks: version >= 5,
      preloadsGlobs: true,
    }),
    isMockedFor: (importer, kind) => kind === 'import' && unpatched(() => isInlined(importer, true)),
    // Vite's plugins/importAnalysis.ts fails on such an import, but not when it compiles for a server.
    needsRealFiles: () => !ssr,
    redirect: (specifier, importer, kind) =>
      kind === 'require' || /^(vitest|chai|everycheck)(\/|$)/.test(specifier)
        ? undefined
        : unpatched(() => redirectImport(specifier, importer)),
    claims: (file) => isInjected(file) || isAsset(file) || !!unpatched(() => compile(file)),
    transform(file, text) {
      const compiled = compile(file, text);
      mappings.set(file, compiled?.mappings);
      if (compiled) return compiled.code;
      if (isAsset(file)) return `export default ${JSON.stringify(urlOf(file, options))};`;
      return isInjected(file) ? `${jsxInject?.replaceAll('\n', ';')};${text}` : text;
    },
    mappingsOf: (file) => mappings.get(file),
    valueOfAsset: (file, suffix) =>
      unpatched(() => valueOfAsset(file, suffix, options, work?.styles ? serverOf() : undefined)),
    extendMeta(meta, file) {
      const run = currentRun();
      meta.env = META_ENV;
      for (const [name, code] of metaDefines) meta[name] = runInThisContext(`(${code})`);
      meta.glob = createGlob(run, file, unalias);
      if (file === run.assignment.file) meta.vitest = vitest();
    },
  };
}
