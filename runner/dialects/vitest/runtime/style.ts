// How modules load in a Vitest project.
import { isBuiltin } from 'node:module';
import { runInThisContext } from 'node:vm';
import { readText } from '../../../../compiler/project/read-text.js';
import { type CompilerOptions, tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { currentRun, unpatched } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { Compiled, VitestOptions } from '../options.js';
import { isAssetOfVite, valueOfAsset } from './assets.js';
import { createIsInlined } from './inlined.js';
import { createAssetUrl, createGlob, META_ENV } from './meta.js';
import { requiredByNode } from './node-rules.js';
import { createRedirect, createUnalias } from './resolve.js';
import { serverOf } from './server-client.js';

/** Before Vite 8, esbuild compiles, with the defaults of Vite's plugins/esbuild.ts. It emits no metadata. */
function compilerOptionsOf(file: string, own: CompilerOptions, { viteVersion, jsx }: VitestOptions): CompilerOptions {
  const assignsFields = own.useDefineForClassFields === undefined && own.target === undefined;
  const fields = assignsFields && { useDefineForClassFields: false };
  if (viteVersion >= 8) return { ...own, ...(tsconfigOf(file).file && fields), ...jsx, keepsStandardDecorators: true };
  const isClassic = !own.jsx || own.jsx === 'preserve';
  return { ...own, ...fields, ...(isClassic && { jsx: 'react' }), ...jsx, emitDecoratorMetadata: false };
}

/** For a file with our own rules: it has the project's aliases and plugins, but not the limits of Vite's compiler. */
export function withOwnRules(style: LoadingStyle, { jsx }: VitestOptions): LoadingStyle {
  const compiling: LoadingStyle['compiling'] = (_, own) => ({
    compilerOptions: { ...own, ...jsx },
    preloadsGlobs: true,
  });
  const redirect: LoadingStyle['redirect'] = (specifier, importer, kind) =>
    kind === 'import' ? style.redirect?.(specifier, importer, kind) : undefined;
  return {
    ...style,
    compiling,
    redirect,
    ignoresTsconfigPaths: false,
    needsRealFiles: undefined,
    freedomOf: undefined,
  };
}

/**
 * `vitest` gives the module of that name, for the tests that stand inside a source file. `ssr` is for the files
 * that have no window.
 */
export function createStyle(options: VitestOptions, vitest: () => object, ssr: boolean): LoadingStyle {
  const { jsxInject, version } = options;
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
  const isInjected = (file: string): boolean => !!jsxInject && /\.[jt]sx$/.test(file);
  const redirect = createRedirect(options, isInlined, ssr);

  return {
    isLenient: true,
    treatsAsProject: (file) => isInlined(file),
    freedomOf: (path, isModule) =>
      isBuiltin(path) || !isInlined(path, isModule) ? 'none' : isModule ? 'redefine' : 'assign',
    ignoresTsconfigPaths: !options.usesTsconfigPaths,
    ignoresEsModuleMark: !options.interopDefault,
    importsByRequire: false,
    importsInTurn: true,
    conditionsFor: (importer) => options.conditions[ssr || !isInlined(importer) ? 'server' : 'window'],
    compiling: (file, own) => ({
      compilerOptions: compilerOptionsOf(file, own, options),
      refusesNestedMocks: version >= 5,
      mayAssignExports: true,
      asksForAssetUrls: true,
      preloadsGlobs: true,
    }),
    isMockedFor: (importer, kind) => kind === 'import' && isInlined(importer, true),
    // Vite's plugins/importAnalysis.ts fails on such an import, but not when it compiles for a server.
    needsRealFiles: () => !ssr,
    redirect: (specifier, importer, kind) =>
      kind === 'import' ? redirect(specifier, importer) : requiredByNode(specifier, importer),
    claims: (file) => isInjected(file) || !!unpatched(() => compile(file)),
    transform(file, text) {
      const compiled = compile(file, text);
      mappings.set(file, compiled?.mappings);
      if (compiled) return compiled.code;
      return isInjected(file) ? `${jsxInject?.replaceAll('\n', ';')};${text}` : text;
    },
    mappingsOf: (file) => mappings.get(file),
    notesInputs(file) {
      // Asking again makes the answer an input of this test file too.
      unpatched(() => compile(file));
      return true;
    },
    isAsset: (file, suffix) => isAssetOfVite(file, suffix, options),
    valueOfAsset: (file, suffix) =>
      unpatched(() => valueOfAsset(file, suffix, options, work?.styles ? serverOf() : undefined)),
    extendMeta(meta, file) {
      const run = currentRun();
      meta.env = META_ENV;
      for (const [name, code] of metaDefines) meta[name] = runInThisContext(`(${code})`);
      Object.defineProperty(meta, 'assetUrl', { value: createAssetUrl(options, file, unalias, ssr) });
      meta.glob = createGlob(run, file, unalias);
      if (file === run.assignment.file) meta.vitest = vitest();
    },
  };
}
