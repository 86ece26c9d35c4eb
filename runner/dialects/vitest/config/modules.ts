// How a project's modules are found and compiled: by our own loader where that is the same, and else by its Vite.
import { resolve } from 'node:path';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { AssetOptions, ModuleOptions, Pattern, ViteWork } from '../options.js';
import { patternOf } from '../patterns.js';
import { conditionsOf } from './conditions.js';
import { MODULE_HOOKS, START_HOOKS } from './configuration.js';
import { aliasListOf, type Configuration, withoutUndefined } from './defaults.js';
import { keysHandedOn } from './keys.js';
import type { ResolvedProject } from './resolve-project.js';
import { definesOf } from './variables.js';

const INLINE_LIMIT = 4096;
/** The keys that setup/without-vite.ts applies. Vite 8 has no esbuild. */
const WITHOUT_VITE = /^(ssr\.)?resolve\.mainFields$/;
const WITHOUT_VITE_7 = /^esbuild\.(define|drop|exclude|include|loader|pure|tsconfigRaw)$/;

const patternsOf = (given: unknown): Pattern[] => ([given ?? []].flat() as (string | RegExp)[]).map(patternOf);

const aliasesOf = ({ test, value }: ResolvedProject): Configuration[] => [
  ...aliasListOf(test.alias),
  ...aliasListOf(value.resolve?.alias),
];

/** An alias that only Vite can apply. */
const isComputed = ({ customResolver, replacement }: Configuration): boolean =>
  !!customResolver || typeof replacement === 'function';

function jsxOf({ esbuild, oxc }: Configuration): ModuleOptions['jsx'] {
  const { runtime = esbuild?.jsx, pragma, pragmaFrag, importSource } = oxc?.jsx ?? {};
  return withoutUndefined({
    jsx: runtime === 'automatic' ? 'react-jsx' : /^(classic|transform)$/.test(runtime) ? 'react' : undefined,
    jsxFactory: pragma ?? esbuild?.jsxFactory,
    jsxFragmentFactory: pragmaFrag ?? esbuild?.jsxFragment,
    jsxImportSource: importSource ?? esbuild?.jsxImportSource,
  });
}

function assetsOf({ test, value, root, origin }: ResolvedProject): AssetOptions {
  const { publicDir = 'public', assetsInclude, build, css } = value;
  const convention = css?.modules?.localsConvention;
  const { include, exclude, modules }: Configuration = test.css === true ? { include: /./ } : test.css || {};
  return {
    css: {
      include: patternsOf(include),
      exclude: patternsOf(exclude),
      isScoped: modules?.classNameStrategy !== 'non-scoped',
      localsConvention: typeof convention === 'string' ? convention : undefined,
    },
    publicDir: publicDir ? resolve(root, publicDir) : undefined,
    include: patternsOf(assetsInclude),
    inlineLimit: origin.release.version < 3 ? 0 : Number(build?.assetsInlineLimit ?? INLINE_LIMIT),
  };
}

/** The packages that any of these options names. `true` is all of them, and `*` any part of a name. */
function packagesOf(...options: unknown[]): Pattern[] {
  const named = options.flat().filter(Boolean) as (string | RegExp | true)[];
  return named.map((part) => {
    if (typeof part !== 'string' || !part.includes('*')) return part === true ? '' : patternOf(part);
    return { source: `/node_modules/${part.replaceAll('*', '[\\w/]+')}`, flags: '' };
  });
}

export function moduleOptionsOf(project: ResolvedProject): ModuleOptions {
  const { test, value, origin } = project;
  const { resolve: resolving, ssr, environments, esbuild, oxc } = value;
  const ofVite = [ssr, resolving, environments?.ssr?.resolve, environments?.client?.resolve];
  const external = ofVite.map((part) => part?.external !== true && part?.external);
  // What the optimizer bundles has Vite's freedoms too.
  const bundled = Object.values<Configuration>(test.deps?.optimizer ?? {}).map(
    (own) => (own?.enabled ?? origin.release.version < 2) && own?.include,
  );
  const directories: string[] = test.deps?.moduleDirectories ?? [];
  return {
    assets: assetsOf(project),
    conditions: conditionsOf(value, origin.release.version),
    extensions: resolving?.extensions,
    aliases: aliasesOf(project).some(isComputed)
      ? []
      : aliasesOf(project).map(({ find, replacement }) => ({ find: patternOf(find), replacement: `${replacement}` })),
    usesTsconfigPaths: !!resolving?.tsconfigPaths,
    interopDefault: test.deps?.interopDefault !== false,
    inlined: packagesOf(
      test.server?.deps?.inline,
      test.deps?.inline,
      ...bundled,
      ...ofVite.map((part) => part?.noExternal),
    ),
    external: packagesOf(test.server?.deps?.external, test.deps?.external, ...external),
    moduleDirectories: ['node_modules', ...directories].map((path) => `/${path}/`.replace(/\/+/g, '/')),
    jsx: jsxOf(value),
    jsxInject: oxc?.jsxInject ?? esbuild?.jsxInject,
    defines: Object.fromEntries(
      definesOf(value).filter(([path]) => !/^(import\.meta\.(env|vitest)|process\.env)\b/.test(path)),
    ),
  };
}

/** What the project's Vite must do. `vite` is its main file. It throws if Vite is needed and is not there. */
export function viteWorkOf(project: ResolvedProject, vite: string | undefined, isMeasured: boolean): ViteWork {
  const { value, plugins, origin } = project;
  const having = (hooks: string[]): Configuration | undefined =>
    plugins.find((each) => hooks.some((hook) => each[hook]));
  const resolving = [...(aliasesOf(project).some(isComputed) ? ['alias'] : []), ...keysHandedOn(value, 'resolving')];
  const compiling = keysHandedOn(value, 'compiling');
  const styles = assetsOf(project).css.include.length > 0;
  const plugin = having([...MODULE_HOOKS, 'configureServer']);
  const key = [...resolving, ...compiling, ...(styles ? keysHandedOn(value, 'styles') : [])].find(
    (path) => !WITHOUT_VITE.test(path) && !(origin.release.viteVersion < 8 && WITHOUT_VITE_7.test(path)),
  );
  const cause = plugin ? `the Vite plugin ${plugin.name}` : key && `Vite's option "${key}"`;
  if (value.json?.namedExports === false)
    throw new ConfigurationError(
      `Vite's option "json.namedExports" cannot be turned off; JSON always has named exports`,
    );
  if (cause && !vite) throw new ConfigurationError(`${cause} needs Vite. Run: npm install --save-dev vite`);
  return {
    starting: !!having(START_HOOKS),
    plugins: !!having(MODULE_HOOKS),
    resolving: resolving.length > 0,
    // Vitest counts coverage on what Vite makes of a file.
    compiling: compiling.length > 0 || (isMeasured && !!vite),
    styles: styles && !!vite,
  };
}
