// The options under `test`, as our flags and as what the tests go by.
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { resolveModule } from '../../../../compiler/project/resolve.js';
import type { FlagValues } from '../../../parent/config/flags.js';
import type { RuntimeConfig, Tag } from '../options.js';
import { parseTagsFilter, validateTags } from '../tags.js';
import { type Configuration, withoutUndefined } from './defaults.js';
import { loadLibraries } from './libraries.js';
import type { ResolvedProject } from './resolve-project.js';

const RUNTIME_KEYS = `hookTimeout retry repeats testNamePattern tags tagsFilter strictTags clearMocks mockReset
  restoreMocks unstubEnvs unstubGlobals maxConcurrency fakeTimers expect chaiConfig taskTitleValueFormatTruncate
  snapshotFormat environmentOptions provide passWithNoTests dangerouslyIgnoreUnhandledErrors`.split(/\s+/);
const POOLS = /^(threads|forks|vmThreads|vmForks)$/;

export function refuse(option: string, advice: string): never {
  throw new ConfigurationError(`Vitest's option "${option}" ${advice}`);
}

/** The files that an option names, by a path or as a package. */
export function modulesOf({ test, root }: ResolvedProject, option: string): string[] {
  return [test[option] ?? []].flat().map((name: string) => {
    const specifiers = [resolve(root, name), name, join(root, name)];
    const [file] = specifiers.flatMap((specifier) => resolveModule(specifier, join(root, 'index.ts'), 'import') ?? []);
    return file ?? refuse(option, `names ${name}, which cannot be found`);
  });
}

export function poolOf({ test, origin }: ResolvedProject): string {
  const pool = test.pool ?? (origin.release.version < 2 ? 'threads' : 'forks');
  return POOLS.test(pool) ? pool : refuse('pool', 'is a custom pool, which is not supported; tests run in Node');
}

export function poolOptionsOf(project: ResolvedProject): Configuration {
  return project.test.poolOptions?.[poolOf(project)] ?? {};
}

function jobsOf(project: ResolvedProject): number | undefined {
  const { test } = project;
  const { singleThread = test.singleThread, singleFork, maxThreads, maxForks } = poolOptionsOf(project);
  if (test.fileParallelism === false || test.threads === false || singleThread || singleFork) return 1;
  const { VITEST_MAX_WORKERS: forced } = process.env;
  const most = String(forced ?? maxThreads ?? maxForks ?? test.maxThreads ?? test.maxWorkers ?? '');
  const count = Number.parseFloat(most) * (most.endsWith('%') ? availableParallelism() / 100 : 1);
  return most ? Math.max(1, Math.round(count)) : undefined;
}

/** Which snapshots may be written (node/config/resolveConfig.ts). */
function snapshotUpdateOf({ test, origin }: ResolvedProject): 'all' | 'new' | 'none' {
  const asked = test.update || process.env.UPDATE_SNAPSHOT;
  if (origin.release.version >= 4 && /^(new|none)$/.test(asked)) return asked;
  return asked ? 'all' : loadLibraries().isCI ? 'none' : 'new';
}

export function flagsOf(project: ResolvedProject, cwd: string): FlagValues {
  const { retry, testTimeout, changed, related, sequence, ...test } = project.test;
  const setupFiles = modulesOf(project, 'setupFiles');
  if (sequence?.setupFiles === 'parallel' && setupFiles.length > 1)
    refuse('sequence.setupFiles', "is 'parallel', which is not supported; set-up files load one after another");
  const update = snapshotUpdateOf(project);
  return withoutUndefined({
    import: setupFiles,
    timeout: testTimeout === Number.POSITIVE_INFINITY ? 0 : testTimeout,
    retries: typeof retry === 'object' ? retry.count : retry,
    bail: test.bail || undefined,
    jobs: jobsOf(project),
    shard: test.shard,
    changed,
    related: related && [related].flat().map((file: string) => resolve(cwd, file)),
    failed: test.lastFailed,
    update: update === 'all' || undefined,
    ci: update === 'none',
    'allow-only': test.allowOnly ?? !loadLibraries().isCI,
    'allow-empty': test.passWithNoTests ?? (changed || related ? true : undefined),
  });
}

/** Functions cannot be sent to a worker, by Vitest or by us. */
function refuseFunctions(value: unknown, path: string): void {
  if (typeof value === 'function') refuse(path, 'is a function, which cannot be sent to the tests');
  if (typeof value === 'object' && value !== null)
    for (const [key, inner] of Object.entries(value)) refuseFunctions(inner, path ? `${path}.${key}` : key);
}

function verifyTags(tags: Tag[] = [], filter: string[] = []): void {
  try {
    validateTags(tags);
    parseTagsFilter(filter, tags);
  } catch (error) {
    throw new ConfigurationError((error as Error).message);
  }
}

/** The seed of a shuffled order is left to each run, unless the configuration has one. */
export function runtimeConfigOf({ test, origin: { release } }: ResolvedProject): RuntimeConfig {
  const config: RuntimeConfig = Object.fromEntries(RUNTIME_KEYS.map((key) => [key, test[key]]));
  const { hooks, concurrent, shuffle, seed } = test.sequence ?? {};
  config.clearMocks ??= release.version >= 5;
  config.sequence = { hooks, concurrent, shuffle: typeof shuffle === 'object' ? shuffle.tests : shuffle, seed };
  config.tagsFilter &&= [config.tagsFilter].flat();
  // Vitest drops these three, where it would fail on any other function.
  const { plugins: _, compareKeys, ...format } = config.snapshotFormat ?? {};
  config.snapshotFormat = release.version >= 4 ? withoutUndefined({ ...format, compareKeys }) : format;
  if (typeof test.retry?.condition === 'function') config.retry = { ...test.retry, condition: undefined };
  refuseFunctions(config, '');
  verifyTags(config.tags, config.tagsFilter);
  return config;
}
