// The bundle that reads a Vitest project.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { isRunnable } from '../../../../compiler/project/paths.js';
import { readJson } from '../../../../compiler/project/read-json.js';
import { createExclusion } from '../../discovery/exclusion.js';
import { filesIn, foldersBetween, isTestName } from '../../discovery/folders.js';
import { search } from '../../discovery/globs.js';
import { leadingTo, textOf } from '../../discovery/mentions.js';
import type { Reading } from '../../settings/reading.js';
import type { Settings } from '../../settings/settings.js';
import { loadConfiguration } from './configuration.js';
import { type Configuration, mergeConfig } from './defaults.js';
import { IMPORTS_OURS, readSource, runnerVariables, type Source, sourceAt, versionOf } from './project.js';
import { scriptIn, vitestScriptOf } from './signs.js';

const IMPORTS_VITEST = /\b(from|import|require)[\s(]*["']vitest["']|import\.meta\.vitest/;

type Project = NonNullable<Reading['projects']>[number];

/** Whether any of the files is written for Vitest. One that imports no runner may use its globals. */
function hasVitestFile(files: string[], hasGlobals: boolean): boolean {
  if (files.some((file) => IMPORTS_VITEST.test(textOf(file)))) return true;
  return hasGlobals
    ? leadingTo(IMPORTS_OURS, files).length < files.length
    : leadingTo(IMPORTS_VITEST, files).length > 0;
}

/** Reads one project, given its folder, its configuration file, or an entry of `projects` with the source of that list. */
export async function readVitestProject(
  given: string | Configuration,
  settings: Settings,
  owner?: Source,
): Promise<Project> {
  Object.assign(process.env, runnerVariables());
  const source =
    typeof given === 'string' ? await sourceAt(given, settings) : await inlineSource(given, settings, owner);
  const { reading, root, test } = await readSource(source, settings);
  const ownName = typeof given === 'string' ? nearestPackage(root)?.contents.name : undefined;
  return { name: test.name?.label ?? test.name ?? ownName, root, reading };
}

async function inlineSource(
  { extends: parent, ...own }: Configuration,
  settings: Settings,
  owner?: Source,
): Promise<Source> {
  const folder = owner?.folder ?? settings.root;
  const base = typeof parent === 'string' ? await sourceAt(resolve(folder, parent), settings) : parent && owner;
  const { projects: _, workspace: __, ...test } = base?.value.test ?? {};
  const value = mergeConfig({ ...base?.value, test }, own);
  // The thread of the plugins can get them only from a file of their own.
  return { folder, file: own.plugins ? undefined : base?.file, value, sources: (base || owner)?.sources ?? [] };
}

/** The folders and configuration files that the paths and globs among a list of projects stand for. */
function pathsOf(globs: string[], folder: string, settings: Settings): string[] {
  const terrain = { root: folder, isExcluded: createExclusion(settings) };
  const expand = (glob: string): string[] => {
    if (existsSync(resolve(folder, glob))) return [resolve(folder, glob)];
    const { top, files, isMatch } = search(glob, folder, terrain);
    const configurations = files.filter((file) => /[\\/]vite(st)?\.[^\\/]*config[^\\/]*$/.test(file));
    return [...new Set([...configurations, ...files.flatMap((file) => foldersBetween(top, file))])].filter(isMatch);
  };
  const unwanted = globs.filter((glob) => glob.startsWith('!')).flatMap((glob) => expand(glob.slice(1)));
  return globs.flatMap((glob) => (glob.startsWith('!') ? [] : expand(glob))).filter((path) => !unwanted.includes(path));
}

async function projectsOf(source: Source, settings: Settings): Promise<Project[] | undefined> {
  const {
    folder,
    value: { test },
  } = source;
  const version = versionOf(folder);
  const json = join(folder, 'vitest.workspace.json');
  const usual = scriptIn(folder, 'vitest.workspace', 'vitest.projects') ?? (existsSync(json) ? json : undefined);
  const named = test?.projects ?? test?.workspace ?? (version < 4 ? usual : undefined);
  if (!named) return undefined;
  const file = typeof named === 'string' ? resolve(folder, named) : undefined;
  const stored = file?.endsWith('.json')
    ? readJson(file, true)
    : file && (await loadConfiguration(file, settings, version)).value;
  const entries = await Promise.all<string | Configuration>(stored ?? named);
  const globs = entries.filter((entry) => typeof entry === 'string');
  const projects: Project[] = [];
  for (const entry of [...pathsOf(globs, folder, settings), ...entries.filter((entry) => typeof entry !== 'string')])
    projects.push(
      await readVitestProject(typeof entry === 'function' ? await entry({ mode: 'test' }) : entry, settings, source),
    );
  return projects;
}

/** Reads a project's configuration for Vitest, unless none of its tests are Vitest's. */
export async function readVitest(settings: Settings): Promise<Reading | undefined> {
  const { root, operands } = settings;
  const isChosen = !!(settings.dialect ?? settings.config);
  const named = operands.map((operand) => resolve(operand.replace(/(:\d+)+$/, ''))).filter(isRunnable);
  const usual = isChosen ? [] : filesIn(root, { root, isExcluded: createExclusion(settings) }).filter(isTestName);
  // A suite that has moved over does not depend on what is left of its configuration.
  if (usual.length > 0 && !hasVitestFile([...named, ...usual], true)) return undefined;

  const script = vitestScriptOf(nearestPackage(root)?.contents ?? {}) ?? '';
  const flagOf = (names: string): string | undefined =>
    new RegExp(` (?:${names})[= ]["']?([^\\s"']+)`).exec(script)?.[1];
  const path = settings.config
    ? resolve(settings.folderOf('config'), settings.config)
    : resolve(root, flagOf('-c|--config') ?? '.');
  const isOnlyVite =
    !isChosen && !script && !scriptIn(root, 'vitest.config') && !hasVitestFile([...named, ...usual], false);
  if (
    isOnlyVite &&
    !/\btest\b/.test(textOf(scriptIn(root, 'vite.config') ?? '')) &&
    !scriptIn(root, 'vitest.workspace')
  )
    return undefined;

  const before = { ...process.env };
  Object.assign(process.env, runnerVariables());
  const loaded = await sourceAt(path, settings);
  const test = {
    globals: / --globals\b/.test(script) || undefined,
    environment: / --dom\b/.test(script) ? 'happy-dom' : flagOf('--environment'),
    dir: flagOf('--dir'),
  };
  // Wherever the file is, the root is the folder that Vitest is run in.
  const source = { ...loaded, folder: root, value: mergeConfig(loaded.value, { test }) };
  const projects = await projectsOf(source, settings);
  const { reading, files, test: options } = await readSource(source, settings);
  const hasGlobals = settings.globals ?? options.globals;
  if (isChosen || projects || hasVitestFile([...named, ...files.initial], hasGlobals)) return { ...reading, projects };
  for (const name of Object.keys(runnerVariables())) if (!(name in before)) delete process.env[name];
  return undefined;
}
