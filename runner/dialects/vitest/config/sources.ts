// Gives a project's configuration as it was written, be it in a file of its own or in a list of projects.
import { existsSync } from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import { ConfigurationError, readJsonValue } from '../../../../compiler/project/read-json.js';
import { isFolder } from '../../../parent/plan/folders.js';
import { isAtLeast, type Origin } from '../options.js';
import { type Caching, environmentOf, loadConfiguration } from './configuration.js';
import { type Configuration, mergeConfig } from './defaults.js';
import { scriptIn, workspaceFileIn } from './detect.js';
import { loadLibraries } from './libraries.js';

/** Since Vitest 4, only a file of such a name may be listed as a project. */
const CONFIGURATION_NAME = /^vite(st)?(\.[\w-]+)?\.config\./;

/** A project's configuration, before it is translated. */
export interface Source {
  origin: Origin;
  value: Configuration;
  /** The files that were read. */
  files: string[];
}

/** A configuration's list of projects: paths, globs and configurations. */
export interface ProjectList {
  entries: (string | Configuration)[];
  files: string[];
}

export function configurationIn(folder: string): string | undefined {
  return scriptIn(folder, 'vitest.config', 'vite.config');
}

/** Evaluates the file of an origin, if it has one. */
export async function sourceAt(origin: Origin, caching: Caching): Promise<Source> {
  if (!origin.file) return { origin, value: {}, files: [] };
  const { value, sources } = await loadConfiguration(origin.file, origin, caching);
  return { origin, value, files: sources };
}

export async function projectListOf({ origin, value }: Source, caching: Caching): Promise<ProjectList | undefined> {
  const { release, folder } = origin;
  const { projects, workspace } = value.test ?? {};
  if (workspace && release.version >= 4)
    throw new ConfigurationError(`Vitest ${release.version} has no option "workspace"; rename it to "projects"`);
  const named =
    (isAtLeast(release, 3, 2) ? projects : undefined) ??
    (release.version < 4 ? (workspace ?? workspaceFileIn(folder)) : undefined);
  if (typeof named !== 'string') return named && { entries: await Promise.all(named), files: [] };
  const file = resolve(folder, named);
  const { value: entries, sources } = file.endsWith('.json')
    ? { value: readJsonValue(file, true), sources: [file] }
    : await loadConfiguration(file, origin, caching);
  if (!Array.isArray(entries)) throw new ConfigurationError(`${file} must export a list of projects`);
  return { entries: await Promise.all(entries), files: sources };
}

/** The projects that a list names by path or by glob (node/projects/resolveProjects.ts). */
export function listedOrigins({ folder: cwd, mode, release }: Origin, list: ProjectList): Origin[] {
  const { globSync, isDynamicPattern } = loadLibraries();
  const texts = list.entries.flatMap((entry) => (typeof entry === 'string' ? entry.replace('<rootDir>', cwd) : []));
  const globs = texts.filter((text) => isDynamicPattern(text));
  const ignore = ['**/node_modules/**', '**/*.timestamp-*', '**/.DS_Store'];
  const matched = globSync(globs, { cwd, ignore, dot: true, onlyFiles: false, expandDirectories: false }).sort();
  const origins = [...texts.filter((text) => !globs.includes(text)), ...matched].map((text) => {
    const path = resolve(cwd, text);
    if (!existsSync(path)) throw new ConfigurationError(`Vitest's list of projects names ${text}, which is not there`);
    if (isFolder(path)) return { folder: path, file: configurationIn(path), mode, release };
    if (release.version < 4 || CONFIGURATION_NAME.test(basename(path)))
      return { folder: dirname(path), file: path, mode, release };
    throw new ConfigurationError(`the project ${relative(cwd, path)} must be named like vitest.config.ts`);
  });
  return [...new Map(origins.map((origin) => [origin.file ?? origin.folder, origin])).values()];
}

/** The configuration that is written at an index of its owner's list, over the one that it extends. */
export async function inlineSource(owner: Source, list: ProjectList, index: number, caching: Caching): Promise<Source> {
  const { folder, release } = owner.origin;
  const entry = list.entries[index];
  const written = typeof entry === 'function' ? await entry(environmentOf(owner.origin.mode)) : entry;
  const { extends: parent = release.version >= 5, ...own } = written;
  const origin = { ...owner.origin, index };
  const base =
    typeof parent === 'string'
      ? await sourceAt({ ...origin, file: resolve(folder, parent) }, caching)
      : parent && owner;
  const { projects: _, workspace: __, ...test } = base?.value?.test ?? {};
  if (release.version >= 5) {
    // node/plugins/testConfig.ts. The root's global set-ups run in any case.
    for (const key of ['name', 'root', ...(parent === true ? ['globalSetup'] : [])]) delete test[key];
  }
  if (own.test?.tags) delete test.tags;
  const files = [...new Set([...owner.files, ...list.files, ...(base?.files ?? [])])];
  return { origin, value: mergeConfig({ ...base?.value, root: undefined, test }, own), files };
}

/** Evaluates a configuration again, in another thread or process. */
export async function sourceFrom({ index, ...origin }: Origin, caching: Caching): Promise<Source> {
  const source = await sourceAt(origin, caching);
  if (index === undefined) return source;
  return inlineSource(source, (await projectListOf(source, caching)) as ProjectList, index, caching);
}
