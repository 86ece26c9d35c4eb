// The bundle that reads a Vitest project.
import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { isRunnable } from '../../../../compiler/project/paths.js';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { createExclusion } from '../../../parent/plan/exclusion.js';
import { filesIn, foldersBetween, isTestName } from '../../../parent/plan/folders.js';
import { search } from '../../../parent/plan/globs.js';
import { IMPORTS_OURS, leadingTo, textOf } from '../../../parent/plan/mentions.js';
import { mergeConfig } from './defaults.js';
import { scriptIn, vitestScriptOf } from './detect.js';
import { readSource, runnerVariables } from './project.js';
import { listedSource, type ProjectList, projectListOf, type Source, sourceAt, workspaceFileIn } from './sources.js';

const IMPORTS_VITEST = /\b(from|import|require)[\s(]*["']vitest["']|import\.meta\.vitest/;
const NO_BROWSER = `Vitest's browser mode is not run; turn "browser" off, and choose an "environment"`;

type Project = NonNullable<ImportedConfig['projects']>[number];

/** Whether any of the files is written for Vitest. One that imports no runner may use its globals. */
function hasVitestFile(files: string[], hasGlobals: boolean): boolean {
  if (files.some((file) => IMPORTS_VITEST.test(textOf(file)))) return true;
  return hasGlobals
    ? leadingTo(IMPORTS_OURS, files).length < files.length
    : leadingTo(IMPORTS_VITEST, files).length > 0;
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

/** A project for browser mode has no tests here, and a note says so. */
async function projectOf(source: Source, settings: Settings): Promise<Project> {
  const { imported, root, test } = await readSource(source, settings);
  const isListed = source.index !== undefined;
  const manifest = isListed || !existsSync(join(root, 'package.json')) ? undefined : nearestPackage(root)?.contents;
  const name = test.name?.label ?? test.name ?? manifest?.name ?? (isListed ? `${source.index}` : basename(root));
  if (!test.browser?.enabled) return { name, root, imported };
  return { name, root, imported: { sources: imported.sources, flags: {}, notes: [NO_BROWSER], testsIn: () => [] } };
}

async function projectsOf(owner: Source, list: ProjectList, settings: Settings): Promise<Project[]> {
  const globs = list.entries.filter((entry) => typeof entry === 'string');
  const projects: Project[] = [];
  for (const path of pathsOf(globs, owner.folder, settings))
    projects.push(await projectOf(await sourceAt(path, settings), settings));
  for (const [index, entry] of list.entries.entries()) {
    if (typeof entry !== 'string')
      projects.push(await projectOf(await listedSource(owner, list, index, settings), settings));
  }
  return projects;
}

/** Reads a project's configuration for Vitest, unless none of its tests are Vitest's. */
export async function readVitest(settings: Settings): Promise<ImportedConfig | undefined> {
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
  if (isOnlyVite && !/\btest\b/.test(textOf(scriptIn(root, 'vite.config') ?? '')) && !workspaceFileIn(root))
    return undefined;

  const before = { ...process.env };
  Object.assign(process.env, runnerVariables());
  const loaded = await sourceAt(path, settings);
  const test = {
    globals: / --globals\b/.test(script) || undefined,
    environment: / --dom\b/.test(script) ? 'happy-dom' : flagOf('--environment'),
    dir: flagOf('--dir'),
    mode: flagOf('--mode'),
  };
  // Wherever the file is, the root is the folder that Vitest is run in.
  const source = { ...loaded, folder: root, value: mergeConfig(loaded.value, { test }) };
  const list = await projectListOf(source, settings);
  const projects = list && (await projectsOf(source, list, settings));
  const { imported, files, test: options } = await readSource(source, settings);
  if (list) return { ...imported, sources: [...imported.sources, ...list.sources], projects };
  if (isChosen || hasVitestFile([...named, ...files.initial], settings.globals ?? options.globals)) {
    if (options.browser?.enabled) throw new ConfigurationError(NO_BROWSER);
    return imported;
  }
  for (const name of Object.keys(runnerVariables())) if (!(name in before)) delete process.env[name];
  return undefined;
}
