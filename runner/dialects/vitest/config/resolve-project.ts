// A project's configuration as Vitest ends up with it: with what plugins, flags and the root's configuration add.
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { readJson } from '../../../../compiler/project/read-json.js';
import { callHook, pluginsOf, withPluginSettings } from './configuration.js';
import type { Configuration } from './defaults.js';
import { knownTo } from './keys.js';
import { override } from './overrides.js';
import type { Source } from './sources.js';

/** Only the root's count (node/config/serializeConfig.ts, node/state.ts and node/reporters/base.ts). */
const ROOT_ONLY = `changed dangerouslyIgnoreUnhandledErrors lastFailed onConsoleLog onUnhandledError related
  resolveSnapshotPath shard silent snapshotFormat update`.split(/\s+/);

export interface ResolvedProject extends Source {
  name: string;
  /** For an instance of a browser, the name of the project that lists it. */
  parentName?: string;
  /** The folder that its paths count from. */
  root: string;
  mode: string;
  plugins: Configuration[];
  /** The options of Vitest, which `value` has too. */
  test: Configuration;
}

/** A project without a name of its own takes that of its package or folder, or its place in the list. */
function nameOf({ folder, index }: Source['origin'], test: Configuration): string {
  const manifest = join(folder, 'package.json');
  const own = typeof test.name === 'string' ? test.name : test.name?.label;
  if (own || index !== undefined) return own || `${index}`;
  return (existsSync(manifest) && (readJson(manifest) as Configuration).name) || basename(folder);
}

/** Calls the hook `configureVitest`. It may change the options, but gets none of Vitest's methods. */
async function letPluginsConfigure(plugins: Configuration[], config: Configuration, name: string): Promise<void> {
  for (const plugin of plugins.filter(({ configureVitest }) => configureVitest)) {
    for (const key of ['setupFiles', 'globalSetup', 'reporters']) config[key] = [config[key] ?? []].flat();
    await callHook(plugin, 'configureVitest', { project: { name, config }, vitest: { config } });
  }
}

/** `root` is the project's unless its options name one. That one counts from `cwd`, the folder that Vitest runs in. */
export async function resolveProject(
  source: Source,
  root: string,
  cwd: string,
  overrides: Configuration,
): Promise<ResolvedProject> {
  const { origin, value: written } = source;
  const mode = (origin.index === undefined ? undefined : (written.test?.mode ?? written.mode)) ?? origin.mode;
  const plugins = await pluginsOf(written, mode);
  const own = written.test?.root ? resolve(cwd, written.test.root) : root;
  const configured = await withPluginSettings({ ...written, root: own, mode, test: { ...written.test } }, plugins);
  const test = override(knownTo(origin.release, configured.test), overrides);
  const name = nameOf(origin, test);
  await letPluginsConfigure(plugins, test, name);
  return { ...source, value: { ...configured, test }, name, root: own, mode, plugins, test };
}

/** A project of a list, with what it takes from the root whether it extends that or not. */
export function withRootOptions(
  project: ResolvedProject,
  root: ResolvedProject,
  all: ResolvedProject[],
): ResolvedProject {
  const [own, shared] = [project.test, root.test];
  const { seed, sequencer } = shared.sequence ?? {};
  const tags = [project, root, ...all].flatMap(({ test }) => test.tags ?? []);
  const test = {
    ...own,
    ...Object.fromEntries(ROOT_ONLY.map((key) => [key, shared[key]])),
    sequence:
      project.origin.release.version >= 5
        ? { ...own.sequence, seed, sequencer }
        : { ...shared.sequence, groupOrder: own.sequence?.groupOrder },
    testNamePattern: shared.testNamePattern ?? own.testNamePattern,
    provide: { ...shared.provide, ...own.provide },
    // A tag of any project is known to all, and the nearest definition wins.
    tags: tags.filter((tag, index) => tags.findIndex(({ name }) => name === tag.name) === index),
    maxWorkers: own.maxWorkers ?? shared.maxWorkers,
    fileParallelism: own.fileParallelism ?? shared.fileParallelism,
    poolOptions: override(shared.poolOptions ?? {}, own.poolOptions ?? {}),
  };
  return { ...project, value: { ...project.value, test }, test };
}
