// How modules load in a Vitest project.
import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { isInNodeModules, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import type { Pattern, VitestOptions } from '../../../protocol/vitest.js';
import { currentRun } from '../../engine/current.js';
import { unpatched } from '../../engine/unpatched.js';
import type { LoadingStyle } from '../../modules/style.js';
import { createGlob, META_ENV } from './meta.js';
import { Plugins } from './plugins.js';

const revive = (pattern: Pattern): string | RegExp =>
  typeof pattern === 'string' ? pattern : new RegExp(pattern.source, pattern.flags.replace('g', ''));

function createUnalias({ aliases, root }: VitestOptions): (specifier: string) => string | undefined {
  const rules = aliases.map(({ find, replacement }) => ({ find: revive(find), replacement }));
  return (specifier) => {
    const rule = rules.find(({ find }) =>
      typeof find === 'string' ? specifier === find || specifier.startsWith(`${find}/`) : find.test(specifier),
    );
    const path = rule ? specifier.replace(rule.find, rule.replacement) : specifier;
    // For Vite, such a path may count from the project's root.
    const mayBeRooted = path.startsWith('/') ? !existsSync(dirname(path)) : !!rule && path.startsWith('./');
    if (mayBeRooted && existsSync(dirname(join(root, path)))) return join(root, path);
    return rule && path;
  };
}

/** `vitest` gives the module of that name, for the tests that stand inside a source file. */
export function createStyle(options: VitestOptions, vitest: () => object): LoadingStyle {
  const { root, jsx } = options;
  const inlined = options.inlined.map(revive);
  const unalias = createUnalias(options);
  const plugins = options.plugins && new Plugins(options.plugins);
  /** Vitest leaves packages to Node, out of reach of its mocks, aliases and plugins. */
  const isInlined = (file: string): boolean =>
    !isInNodeModules(file) ||
    !isInNodeModules(relativePath(root, file)) ||
    isTypeScript(file) ||
    /\.(vue|svelte)$/.test(file) ||
    (!!options.plugins && file.startsWith(options.plugins.folder)) ||
    inlined.some((part) =>
      typeof part === 'string' ? file.replaceAll('\\', '/').includes(`/node_modules/${part}`) : part.test(file),
    );
  return {
    isLenient: true,
    ignoresReturned: true,
    importsByRequire: false,
    compilerOptions: jsx,
    isMockedFor: (importer, kind) => kind === 'import' && isInlined(importer),
    redirect(specifier, importer) {
      if (options.aliases.length === 0 && !plugins && specifier[0] !== '/') return undefined;
      return unpatched(() => {
        if (!isInlined(importer) || specifier === 'vitest') return undefined;
        const path = unalias(specifier);
        return (isBuiltin(path ?? specifier) ? undefined : plugins?.resolve(path ?? specifier, importer)) ?? path;
      });
    },
    claims: plugins && ((file) => isInlined(file) && plugins.codeOf(file) !== undefined),
    transform: (file, text) => plugins?.codeOf(file) ?? text,
    extendMeta(meta, file) {
      const run = currentRun();
      meta.env = META_ENV;
      meta.glob = createGlob(run, file, unalias);
      if (file === run.assignment.file) meta.vitest = vitest();
    },
  };
}
