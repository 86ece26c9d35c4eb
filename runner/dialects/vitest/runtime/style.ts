// How modules load in a Vitest project.
import { runInThisContext } from 'node:vm';
import { readText } from '../../../../compiler/project/read-text.js';
import { type CompilerOptions, tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { currentRun, unpatched } from '../../../engine/index.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { Compiled, VitestOptions } from '../options.js';
import { matches } from '../patterns.js';
import { urlOf, valueOfAsset } from './assets.js';
import { createIsInlined } from './inlined.js';
import { createGlob, META_ENV } from './meta.js';
import { createRedirect, createUnalias } from './resolve.js';
import { serverOf } from './server-client.js';

/** Before Vite 8, esbuild compiles, with the defaults of Vite's plugins/esbuild.ts. It emits no metadata. */
function compilerOptionsOf(file: string, own: CompilerOptions, { viteVersion, jsx }: VitestOptions): CompilerOptions {
  const assignsFields = own.useDefineForClassFields === undefined && own.target === undefined;
  const fields = assignsFields && { useDefineForClassFields: false };
  if (viteVersion >= 8) return { ...own, ...(tsconfigOf(file).file && fields), ...jsx };
  const isClassic = !own.jsx || own.jsx === 'preserve';
  return { ...own, ...fields, ...(isClassic && { jsx: 'react' }), ...jsx, emitDecoratorMetadata: false };
}

/** For a file with our own rules: it has the project's aliases and plugins, but not the limits of Vite's compiler. */
export function withOwnRules(style: LoadingStyle, { jsx }: VitestOptions): LoadingStyle {
  const compiling: LoadingStyle['compiling'] = (_, own) => ({
    compilerOptions: { ...own, ...jsx },
    preloadsGlobs: true,
  });
  return { ...style, compiling, ignoresTsconfigPaths: false, needsRealFiles: undefined };
}

/**
 * `vitest` gives the module of that name, for the tests that stand inside a source file. `ssr` is for the files
 * that have no window.
 */
export function createStyle(options: VitestOptions, vitest: () => object, ssr: boolean): LoadingStyle {
  const { root, jsxInject, assets, version } = options;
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
  const redirect = createRedirect(options, isInlined, ssr);

  return {
    isLenient: true,
    treatsAsProject: (file) => isInlined(file),
    ignoresTsconfigPaths: !options.usesTsconfigPaths,
    ignoresEsModuleMark: !options.interopDefault,
    importsByRequire: false,
    importsInTurn: true,
    conditionsFor: (importer) => options.conditions[ssr || !isInlined(importer) ? 'server' : 'window'],
    compiling: (file, own) => ({
      compilerOptions: compilerOptionsOf(file, own, options),
      refusesNestedMocks: version >= 5,
      preloadsGlobs: true,
    }),
    isMockedFor: (importer, kind) => kind === 'import' && isInlined(importer, true),
    // Vite's plugins/importAnalysis.ts fails on such an import, but not when it compiles for a server.
    needsRealFiles: () => !ssr,
    redirect: (specifier, importer, kind) => (kind === 'import' ? redirect(specifier, importer) : undefined),
    claims: (file) => isInjected(file) || isAsset(file) || !!unpatched(() => compile(file)),
    transform(file, text) {
      const compiled = compile(file, text);
      mappings.set(file, compiled?.mappings);
      if (compiled) return compiled.code;
      if (isAsset(file)) return `export default ${JSON.stringify(urlOf(file, options))};`;
      return isInjected(file) ? `${jsxInject?.replaceAll('\n', ';')};${text}` : text;
    },
    mappingsOf: (file) => mappings.get(file),
    notesInputs: (file) => !unpatched(() => compile(file)),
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
