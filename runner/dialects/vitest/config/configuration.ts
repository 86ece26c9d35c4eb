// Evaluates a configuration of Vitest or Vite, and sorts its plugins.
import { createRequire } from 'node:module';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import type { Settings } from '../../../parent/config/settings.js';
import { evaluateConfiguration } from '../../common/config/evaluate.js';
import type { Origin } from '../options.js';
import { USUAL_CONDITIONS } from './conditions.js';
import { configExportsOf, VITE_EXPORTS } from './config-exports.js';
import { type Configuration, mergeConfig } from './defaults.js';

const REACT_PLUGIN = /^@vitejs\/plugin-react(-swc|-oxc)?$/;
/** These have no work in a test. */
const NEEDLESS_PLUGIN = /^(vite-plugin-(dts|checker|vue-devtools)|@tailwindcss\/vite)$/;
const BROWSER_PROVIDER = /^@vitest\/browser-(\w+)$/;

export type Caching = Pick<Settings, 'root' | 'no-cache'>;

function requireReal(specifier: string, importer: string): Configuration {
  const file = resolveModule(specifier, importer, 'import');
  if (!file) throw new Error(`it needs ${specifier}, which is not installed`);
  return createRequire(importer)(file);
}

/** Our compiler does what React's plugins do, unless they are given plugins of their own. */
function reactPlugin(specifier: string, importer: string): object {
  const create = (options: Configuration = {}): unknown => {
    if (options.babel || options.plugins?.length) return requireReal(specifier, importer).default(options);
    const jsx = options.jsxRuntime === 'classic' ? 'transform' : 'automatic';
    return { name: specifier, config: () => ({ esbuild: { jsx, jsxImportSource: options.jsxImportSource } }) };
  };
  return moduleOf(create);
}

/** Our resolver does what this plugin does, unless it is given options. */
function tsconfigPathsPlugin(specifier: string, importer: string): object {
  const ours = { name: specifier, config: () => ({ resolve: { tsconfigPaths: true } }) };
  const hasOptions = (options: Configuration): boolean =>
    Object.keys(options).some((key) => key !== 'ignoreConfigErrors');
  return moduleOf((options = {}) => (hasOptions(options) ? requireReal(specifier, importer).default(options) : ours));
}

/** A function that is both a module and its default export. */
function moduleOf(create: (options?: Configuration) => unknown): object {
  return Object.assign(create, { default: create });
}

/** What a configuration gets in place of a package that is slow to load, or may not be installed. */
function substituteFor(specifier: string, importer: string, { release, isForBrowser }: Origin): object | undefined {
  if (specifier === 'vitest/config') return configExportsOf(release.version);
  if (isInNodeModules(importer) && /\.[cm]?js$/.test(importer)) return undefined;
  const name = BROWSER_PROVIDER.exec(specifier)?.[1];
  if (name)
    return { [name]: (options = {}) => ({ name, options }), defineBrowserCommand: (command: unknown) => command };
  if (specifier === 'vitest') return {};
  if (isForBrowser) return undefined;
  if (REACT_PLUGIN.test(specifier)) return reactPlugin(specifier, importer);
  if (specifier === 'vite-tsconfig-paths') return tsconfigPathsPlugin(specifier, importer);
  if (NEEDLESS_PLUGIN.test(specifier)) return moduleOf(() => ({ name: specifier }));
  if (specifier !== 'vite') return undefined;
  // Vite takes long to load, and most configurations want only these few functions.
  const isAsked = (name: PropertyKey): boolean => typeof name === 'string' && !/^(then|__esModule)$/.test(name);
  return new Proxy(VITE_EXPORTS as Configuration, {
    get: (own, name: string) => own[name] ?? (isAsked(name) ? requireReal(specifier, importer)[name] : undefined),
  });
}

export function environmentOf(mode: string): object {
  return { mode, command: 'serve', isSsrBuild: false, isPreview: false };
}

export async function loadConfiguration(
  file: string,
  origin: Origin,
  settings: Caching,
): Promise<{ value: Configuration; sources: string[] }> {
  const substitute = (specifier: string, importer: string): object | undefined =>
    substituteFor(specifier, importer, origin);
  const { value, sources } = await evaluateConfiguration(file, settings, {
    substitute,
    callWith: [environmentOf(origin.mode)],
  });
  if (typeof value === 'object' && value !== null) return { value, sources };
  throw new ConfigurationError(`${file}: the configuration must export or return an object`);
}

async function flatten(plugins: unknown): Promise<Configuration[]> {
  const settled = await plugins;
  if (!Array.isArray(settled)) return settled ? [settled] : [];
  return (await Promise.all(settled.map(flatten))).flat();
}

/** The plugins that apply to tests, in the order in which Vite calls them. */
export async function pluginsOf(configuration: Configuration, mode: string): Promise<Configuration[]> {
  const applies = ({ apply }: Configuration): boolean =>
    typeof apply === 'function' ? apply({ ...configuration, mode }, environmentOf(mode)) : apply !== 'build';
  const plugins = (await flatten(configuration.plugins)).filter(applies);
  return ['pre', undefined, 'post'].flatMap((turn) => plugins.filter(({ enforce }) => enforce === turn));
}

/** The hooks by which a plugin has a say in what a module is. */
export const MODULE_HOOKS = ['resolveId', 'load', 'transform'];

/** The hooks by which a plugin prepares for the tests. It may set variables there, or fail. */
export const START_HOOKS = ['configResolved', 'configureServer', 'buildStart'];

const HOOK_CONTEXT = {
  meta: {},
  debug() {},
  info() {},
  warn() {},
  error(problem: string | Error): never {
    throw typeof problem === 'string' ? new Error(problem) : problem;
  },
};

/** Calls a plugin's hook, if it has that one. */
export async function callHook(
  plugin: Configuration,
  hook: string,
  ...given: unknown[]
): Promise<Configuration | undefined> {
  try {
    return await (plugin[hook]?.handler ?? plugin[hook])?.call(HOOK_CONTEXT, ...given);
  } catch (error) {
    throw new ConfigurationError(
      `the hook ${hook} of the Vite plugin ${plugin.name} failed: ${(error as Error).message}`,
    );
  }
}

/** A configuration with what its plugins add to it. */
export async function withPluginSettings(given: Configuration, plugins: Configuration[]): Promise<Configuration> {
  const usual = (): object => ({ resolve: { conditions: [...USUAL_CONDITIONS] } });
  let configuration = mergeConfig(given, { ...usual(), ssr: usual() });
  const environment = environmentOf(given.mode);
  for (const plugin of plugins) {
    const added = await callHook(plugin, 'config', configuration, environment);
    if (added && added !== configuration) configuration = mergeConfig(configuration, added);
  }
  const environments: Configuration = {};
  for (const name of ['client', 'ssr']) {
    environments[name] = mergeConfig({ resolve: { conditions: [] } }, configuration.environments?.[name]);
    for (const plugin of plugins) {
      const added = await callHook(plugin, 'configEnvironment', name, environments[name], environment);
      if (added && added !== environments[name]) environments[name] = mergeConfig(environments[name], added);
    }
  }
  return { ...configuration, environments };
}
