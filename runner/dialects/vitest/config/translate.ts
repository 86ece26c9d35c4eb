// The values of a configuration, as our flags and as the options of the worker's layer.
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import type { FlagValues } from '../../../parent/config/flags.js';
import type { AssetOptions, Pattern, RuntimeConfig, VitestOptions } from '../options.js';
import { conditionsOf } from './conditions.js';
import { aliasListOf, type Configuration, loadEnv } from './defaults.js';

const RUNTIME_KEYS = `hookTimeout clearMocks mockReset restoreMocks unstubEnvs unstubGlobals maxConcurrency fakeTimers
  expect chaiConfig snapshotFormat environmentOptions passWithNoTests dangerouslyIgnoreUnhandledErrors`.split(/\s+/);
const INLINE_LIMIT = 4096;
const ENV_PATH = /^(?:import\.meta|process)\.env\.(\w+)$/;

function refuse(option: string, advice: string): never {
  throw new ConfigurationError(`Vitest's option "${option}" ${advice}`);
}

function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

/** The files that an option names, by a path or as a package. */
export function modulesOf(test: Configuration, option: string, root: string): string[] {
  return [test[option] ?? []].flat().map((name: string) => {
    const specifiers = [resolve(root, name), name, join(root, name)];
    const [file] = specifiers.flatMap((specifier) => resolveModule(specifier, join(root, 'index.ts'), 'import') ?? []);
    return file ?? refuse(option, `names ${name}, which cannot be found`);
  });
}

/** The options of the pool that is in use. */
export function poolOf(test: Configuration, version: number): Configuration {
  return test.poolOptions?.[test.pool ?? (version < 2 ? 'threads' : 'forks')] ?? {};
}

function jobsOf(test: Configuration, version: number): number | undefined {
  const { singleThread = test.singleThread, singleFork, maxThreads, maxForks } = poolOf(test, version);
  if (test.fileParallelism === false || test.threads === false || singleThread || singleFork) return 1;
  const most = String(maxThreads ?? maxForks ?? test.maxWorkers ?? '');
  const count = Number.parseFloat(most) * (most.endsWith('%') ? availableParallelism() / 100 : 1);
  return most ? Math.max(1, Math.round(count)) : undefined;
}

export function flagsOf(test: Configuration, root: string, version: number): FlagValues {
  const { retry, sequence: { shuffle, seed } = {} as Configuration, testNamePattern: pattern } = test;
  if (retry?.condition) refuse('retry.condition', 'is not supported; give retry a number');
  return withoutUndefined({
    import: modulesOf(test, 'setupFiles', root),
    timeout: test.testTimeout === Number.POSITIVE_INFINITY ? 0 : test.testTimeout,
    retries: typeof retry === 'object' ? retry.count : retry,
    bail: test.bail || undefined,
    jobs: jobsOf(test, version),
    grep: pattern?.source ?? pattern,
    shuffle: shuffle === true || shuffle?.tests ? (seed ?? true) : undefined,
    update: test.update === true || test.update === 'all' || undefined,
    'allow-only': test.allowOnly,
    'allow-empty': test.passWithNoTests,
  });
}

/** The code that each key of `define` stands for. Those for what a browser lacks do not hold in tests. */
function definesOf({ define = {} }: Configuration): [path: string, code: string][] {
  return Object.entries(define)
    .filter(([path]) => !/^(global|process|process\.env)$/.test(path))
    .map(([path, value]) => [path, typeof value === 'string' ? value : `${JSON.stringify(value)}`]);
}

function parsed(code: string): unknown {
  try {
    return JSON.parse(code);
  } catch {
    return code.replace(/^'(.*)'$/s, '$1');
  }
}

/** The variables of the tests' processes. */
export function variablesOf(configuration: Configuration, root: string): Record<string, string> {
  const { mode, test, base = '/', envDir = '.', envPrefix } = configuration;
  const isProduction = process.env.NODE_ENV === 'production';
  const defined = definesOf(configuration).flatMap(([path, code]) => {
    const name = ENV_PATH.exec(path)?.[1];
    if (name) return [[name, parsed(code)]];
    return path === 'import.meta.env' ? Object.entries(Object(parsed(code))) : [];
  });
  const variables = {
    ...(envDir !== false && loadEnv(mode, resolve(root, envDir), envPrefix)),
    MODE: mode,
    BASE_URL: base.startsWith('/') ? base : '/',
    DEV: isProduction ? '' : '1',
    PROD: isProduction ? '1' : '',
    ...Object.fromEntries(defined),
    ...test.env,
  };
  return Object.fromEntries(Object.entries(withoutUndefined(variables)).map(([name, value]) => [name, String(value)]));
}

const patternOf = (given: string | RegExp): Pattern =>
  typeof given === 'string' ? given : { source: given.source, flags: given.flags };

function jsxOf({ esbuild, oxc }: Configuration): VitestOptions['jsx'] {
  const { runtime = esbuild?.jsx, pragma, pragmaFrag, importSource } = oxc?.jsx ?? {};
  return withoutUndefined({
    jsx: runtime === 'automatic' ? 'react-jsx' : /^(classic|transform)$/.test(runtime) ? 'react' : undefined,
    jsxFactory: pragma ?? esbuild?.jsxFactory,
    jsxFragmentFactory: pragmaFrag ?? esbuild?.jsxFragment,
    jsxImportSource: importSource ?? esbuild?.jsxImportSource,
  });
}

/** Functions do not reach the workers. */
function refuseFunctions(value: unknown, path: string): void {
  if (typeof value === 'function') refuse(path, 'is a function, which is not supported');
  if (typeof value === 'object' && value !== null)
    for (const [key, inner] of Object.entries(value)) refuseFunctions(inner, path ? `${path}.${key}` : key);
}

const patternsOf = (given: unknown): Pattern[] => ([given ?? []].flat() as (string | RegExp)[]).map(patternOf);

function assetsOf(configuration: Configuration, root: string, version: number): AssetOptions {
  const { test, publicDir = 'public', assetsInclude, build } = configuration;
  const { include, exclude, modules }: Configuration = test.css === true ? { include: /./ } : test.css || {};
  return {
    css: {
      include: patternsOf(include),
      exclude: patternsOf(exclude),
      isScoped: modules?.classNameStrategy !== 'non-scoped',
    },
    publicDir: publicDir ? resolve(root, publicDir) : undefined,
    include: patternsOf(assetsInclude),
    inlineLimit: version < 3 ? 0 : Number(build?.assetsInlineLimit ?? INLINE_LIMIT),
  };
}

type Translated = Omit<VitestOptions, 'version' | 'root' | 'globals' | 'servesChai' | 'loadTimeout'>;

export function layerOptionsOf(configuration: Configuration, root: string, version: number): Translated {
  const { test, resolve: resolving, ssr, environments, esbuild, oxc } = configuration;
  const config: RuntimeConfig = Object.fromEntries(RUNTIME_KEYS.map((key) => [key, test[key]]));
  config.clearMocks ??= version > 4;
  config.sequence = { hooks: test.sequence?.hooks, concurrent: test.sequence?.concurrent };
  refuseFunctions(config, '');
  const aliases = [...aliasListOf(test.alias), ...aliasListOf(resolving?.alias)];
  if (aliases.some(({ customResolver }) => customResolver)) refuse('alias.customResolver', 'is not supported');
  const environmental = [resolving, environments?.ssr?.resolve, environments?.client?.resolve].map(
    (part) => part?.noExternal,
  );
  const inlined = [test.server?.deps?.inline, test.deps?.inline, ssr?.noExternal, ...environmental]
    .flat()
    .filter(Boolean);
  const globals = definesOf(configuration).filter(([path]) => !/^(import\.meta\.|process\.env\b)/.test(path));
  return {
    config,
    environment: test.environment ?? 'node',
    environments: test.environmentMatchGlobs ?? [],
    assets: assetsOf(configuration, root, version),
    conditions: conditionsOf(configuration, version),
    extensions: resolving?.extensions,
    jsxInject: oxc?.jsxInject ?? esbuild?.jsxInject,
    aliases: aliases.map(({ find, replacement }) => ({ find: patternOf(find), replacement: String(replacement) })),
    defines: Object.fromEntries(globals),
    inlined: inlined.map((part) => (part === true ? '' : patternOf(part))),
    jsx: jsxOf(configuration),
    serializers: modulesOf(test, 'snapshotSerializers', root),
  };
}
