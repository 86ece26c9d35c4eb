// How modules load in a Vitest project.
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { isFile } from '../../../../compiler/project/read-text.js';
import { completePath } from '../../../../compiler/project/resolve.js';
import { currentRun } from '../../../engine/current.js';
import { unpatched } from '../../../engine/unpatched.js';
import type { LoadingStyle } from '../../../hosts/node/modules/style.js';
import type { VitestOptions } from '../options.js';
import { urlOf, valueOfAsset } from './assets.js';
import { createIsInlined } from './inlined.js';
import { createGlob, META_ENV } from './meta.js';
import { matches, revive } from './patterns.js';
import type { Plugins } from './plugins.js';

function createUnalias({
  aliases,
  root,
  assets: { publicDir },
}: VitestOptions): (specifier: string) => string | undefined {
  const rules = aliases.map(({ find, replacement }) => ({ find: revive(find), replacement }));
  return (specifier) => {
    const rule = rules.find(({ find }) =>
      typeof find === 'string' ? specifier === find || specifier.startsWith(`${find}/`) : find.test(specifier),
    );
    const path = rule ? specifier.replace(rule.find, rule.replacement) : specifier;
    // For Vite, such a path may count from the project's root, or from its folder of public files.
    const mayBeRooted = path.startsWith('/') ? !path.startsWith(root) : !!rule && path.startsWith('./');
    const isIn = (top: string): boolean => !!completePath(join(top, path.replace(/\?.*/s, '')), true);
    const top = mayBeRooted && [root, publicDir ?? root].find(isIn);
    return top ? join(top, path) : rule && path;
  };
}

/** The file that a path means, by the project's own list of extensions. */
function withExtension(specifier: string, importer: string, extensions: string[]): string | undefined {
  if (!specifier.startsWith('.') && !isAbsolute(specifier)) return undefined;
  const path = resolve(dirname(importer), specifier);
  return [path, ...[path, join(path, 'index')].flatMap((stem) => extensions.map((end) => stem + end))].find(isFile);
}

/**
 * `vitest` gives the module of that name, for the tests that stand inside a source file. `ssr` is for the files
 * that have no window.
 */
export function createStyle(
  options: VitestOptions,
  vitest: () => object,
  plugins?: Plugins,
  ssr = false,
): LoadingStyle {
  const { root, jsx, jsxInject, extensions, assets } = options;
  const unalias = createUnalias(options);
  const isInlined = createIsInlined(options);
  const pluginCodeOf = (file: string): string | undefined =>
    plugins && isInlined(file) ? plugins.codeOf(file, ssr) : undefined;
  const isAsset = (file: string): boolean => assets.include.some((pattern) => matches(file, pattern, root));
  const isInjected = (file: string): boolean => !!jsxInject && /\.[jt]sx$/.test(file);
  return {
    isLenient: true,
    ignoresReturned: true,
    importsByRequire: false,
    importsInTurn: true,
    compilerOptions: jsx,
    conditionsFor: (importer) => options.conditions[ssr || !isInlined(importer) ? 'server' : 'window'],
    isMockedFor: (importer, kind) => kind === 'import' && isInlined(importer),
    redirect(specifier, importer) {
      if (options.aliases.length === 0 && !plugins && !extensions && specifier[0] !== '/') return undefined;
      return unpatched(() => {
        if (!isInlined(importer) || specifier === 'vitest') return undefined;
        const path = unalias(specifier);
        const wanted = path ?? specifier;
        if (isBuiltin(wanted)) return path;
        return (
          plugins?.resolve(wanted, importer, ssr) ?? (extensions && withExtension(wanted, importer, extensions)) ?? path
        );
      });
    },
    claims: (file) => isInjected(file) || isAsset(file) || pluginCodeOf(file) !== undefined,
    transform: (file, text) =>
      pluginCodeOf(file) ??
      (isAsset(file)
        ? `export default ${JSON.stringify(urlOf(file, options))};`
        : `${jsxInject?.replaceAll('\n', ';')};${text}`),
    mappingsOf: (file) => pluginCodeOf(file) && plugins?.mappingsOf(file, ssr),
    valueOfAsset: (file, suffix) => unpatched(() => valueOfAsset(file, suffix, options)),
    extendMeta(meta, file) {
      const run = currentRun();
      meta.env = META_ENV;
      meta.glob = createGlob(run, file, unalias);
      if (file === run.assignment.file) meta.vitest = vitest();
    },
  };
}
