// Gives a project's configuration as it was written, be it in a file of its own or in a list of projects.
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readJson } from '../../../../compiler/project/read-json.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isFolder } from '../../../parent/plan/folders.js';
import type { Origin } from '../options.js';
import { environmentOf, loadConfiguration } from './configuration.js';
import { type Configuration, mergeConfig } from './defaults.js';
import { scriptIn, wantedVersion } from './detect.js';

const LATEST_VERSION = 4;

type Caching = Pick<Settings, 'root' | 'no-cache'>;

/** A project's configuration, before it is translated. */
export interface Source extends Origin {
  value: Configuration;
  sources: string[];
}

/** A configuration's list of projects: paths, globs and configurations. */
export interface ProjectList {
  entries: (string | Configuration)[];
  sources: string[];
}

/** The major version that a project asks for, or else has installed. */
export function versionOf(folder: string): number {
  const installed = (): string => {
    const manifest = resolvePackage('vitest/package.json', folder, 'require');
    return manifest ? (readJson(manifest) as { version: string }).version : `${LATEST_VERSION}`;
  };
  const asked = /^(?:npm:vitest@)?[\^~=v ]*(\d+)/.exec(wantedVersion(folder) ?? '')?.[1];
  return Number.parseInt(asked ?? installed(), 10);
}

/** Evaluates a configuration file, or the one in a folder, if that has any. */
export async function sourceAt(path: string, settings: Caching): Promise<Source> {
  const folder = isFolder(path) ? path : dirname(path);
  const file = isFolder(path) ? scriptIn(path, 'vitest.config', 'vite.config') : path;
  const loaded = file ? await loadConfiguration(file, settings, versionOf(folder)) : { value: {}, sources: [] };
  return { folder, file, ...loaded };
}

/** The file that lists the projects before Vitest 4, if there is one. */
export function workspaceFileIn(folder: string): string | undefined {
  const stems = ['vitest.workspace', 'vitest.projects'];
  return scriptIn(folder, ...stems) ?? stems.map((stem) => join(folder, `${stem}.json`)).find(existsSync);
}

export async function projectListOf({ folder, value }: Source, settings: Caching): Promise<ProjectList | undefined> {
  const version = versionOf(folder);
  const named = value.test?.projects ?? value.test?.workspace ?? (version < 4 ? workspaceFileIn(folder) : undefined);
  if (typeof named !== 'string') return named && { entries: await Promise.all(named), sources: [] };
  const file = resolve(folder, named);
  const list = basename(file).endsWith('.json')
    ? { value: readJson(file, true), sources: [file] }
    : await loadConfiguration(file, settings, version);
  return { entries: await Promise.all(list.value as Configuration[]), sources: list.sources };
}

/** The configuration that is written at an index of its owner's list, over the one that it extends. */
export async function listedSource(
  owner: Source,
  list: ProjectList,
  index: number,
  settings: Caching,
): Promise<Source> {
  const { folder, file } = owner;
  const entry = list.entries[index];
  const { extends: parent, ...own } = typeof entry === 'function' ? await entry(environmentOf('test')) : entry;
  const base = typeof parent === 'string' ? await sourceAt(resolve(folder, parent), settings) : parent && owner;
  const { projects: _, workspace: __, ...test } = base?.value.test ?? {};
  const sources = [...new Set([...owner.sources, ...list.sources, ...(base?.sources ?? [])])];
  return { folder, file, index, value: mergeConfig({ ...base?.value, test }, own), sources };
}

/** Evaluates a configuration again, in another thread or process. */
export async function sourceFrom({ folder, file, index }: Origin, settings: Caching): Promise<Source> {
  const source = { ...(await sourceAt(file ?? folder, settings)), folder };
  if (index === undefined) return source;
  return listedSource(source, (await projectListOf(source, settings)) as ProjectList, index, settings);
}
