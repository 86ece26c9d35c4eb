// A Jest project, in our terms.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { createExclusion } from '../../../parent/plan/exclusion.js';
import { filesIn, isFolder, isWithin } from '../../../parent/plan/folders.js';
import { search } from '../../../parent/plan/globs.js';
import { IMPORTS_OURS, leadingTo, textOf } from '../../../parent/plan/mentions.js';
import { hashText } from '../../../protocol/hash.js';
import type { JestOptions } from '../options.js';
import { complete, type Found, findConfiguration, locate } from './configuration.js';
import { testScriptOf, wantedVersion } from './detect.js';
import { measurerOf, searchRoots } from './files.js';
import type { Completed, Configuration } from './options.js';
import { judgeCoverage } from './thresholds.js';
import { readTransforms } from './transforms.js';
import { flagsOf, globalSetupsOf, workerOptionsOf } from './translate.js';

const NEWEST = 30;
const IMPORTS_RUNNER = /["'](everycheck(-core)?\/test|node:test|mocha|vitest)["']/;
const IMPORTS_OTHER = /["'](everycheck(-core)?(\/test)?|node:test|mocha|vitest)["']/;
const USES_JEST = /\bjest\.\w+\(|["']@jest\/globals["']|\)\s*\.(not\.)?to[A-Z]\w+\(/;

/** The major version that package.json asks for, or else that which is installed. */
function versionOf(rootDir: string, { root }: Settings): number {
  const manifests = [rootDir, root].map((folder) => nearestPackage(folder)?.contents ?? {});
  const wanted = /^[\s^~>=v]*(\d\d)\b/.exec(manifests.map(wantedVersion).find(Boolean) ?? '')?.[1];
  if (wanted) return Number(wanted);
  if (manifests.some((manifest) => testScriptOf(manifest).includes('react-scripts'))) return 27;
  const installed = locate('jest/package.json', rootDir);
  return installed ? Number.parseInt(String(readJson(installed).version), 10) : NEWEST;
}

/** Whether Jest is run with Node's flag for ES modules, or would fail without it. */
function keepsModules(
  { rootDir, extensionsToTreatAsEsm, transform }: Completed,
  root: string,
  compiles: boolean,
): boolean {
  const manifest = nearestPackage(rootDir)?.contents ?? {};
  const npmSettings = join(root, '.npmrc');
  const places = [
    JSON.stringify(manifest.scripts),
    process.env.NODE_OPTIONS,
    process.execArgv,
    existsSync(npmSettings) && textOf(npmSettings),
  ];
  const hasFlag = places.join().includes('experimental-vm-modules');
  if (manifest.type !== 'module') return hasFlag && extensionsToTreatAsEsm.length > 0;
  return hasFlag || (transform ? Object.keys(transform).length === 0 : !compiles);
}

function isChosenBy(operand: string, file: string): boolean {
  try {
    return new RegExp(operand, 'i').test(file.replaceAll('\\', '/'));
  } catch {
    // It is a glob.
    return false;
  }
}

async function projectsOf(
  { projects = [], rootDir }: Completed,
  settings: Settings,
): Promise<ImportedConfig['projects']> {
  const terrain = { root: rootDir, isExcluded: () => false };
  const expand = (name: string): string[] => {
    const path = resolve(rootDir, name.replace('<rootDir>', '.'));
    if (existsSync(path)) return [path];
    const { files, isMatch } = search(name.replace(/^<rootDir>\/?/, '').replace(/\/$/, ''), rootDir, terrain);
    const paths = [...new Set(files.flatMap((file) => [file, resolve(file, '..')]))].filter(isMatch);
    if (paths.length === 0)
      throw new ConfigurationError(`Jest's option "projects" names ${name}, which cannot be found`);
    return paths.filter((found) => isFolder(found) || /\.([cm]?[jt]s|json)$/.test(found));
  };
  const listed = [];
  for (const entry of projects.flatMap((project): (string | object)[] =>
    typeof project === 'string' ? expand(project) : [project],
  ))
    listed.push(await readJestProject(entry, rootDir, settings));
  return listed;
}

async function readFound(found: Found, settings: Settings): Promise<ImportedConfig & { configuration: Completed }> {
  const { configuration, written, sources, notes } = await complete(found, settings);
  const { rootDir, projects = [] } = configuration;
  const version = versionOf(rootDir, settings);
  if (version < 27) {
    notes.push(`Jest ${version} is read as Jest 27, but with its own defaults for the environment and fake timers`);
    configuration.testEnvironment = written.testEnvironment ?? 'jsdom';
  }
  const terrain = { root: settings.root, isExcluded: createExclusion(settings) };
  const { tests, manualMocks, ignores } = searchRoots(configuration, terrain);
  const compiling = await readTransforms(configuration, settings);
  const flags = flagsOf(configuration, settings['test-name-pattern']);
  const options: JestOptions = {
    ...workerOptionsOf(configuration, written, version),
    keepsModules: keepsModules(configuration, settings.root, compiling.sources.length > 0),
    digest: String(
      hashText([...sources, ...compiling.sources, join(settings.root, 'package.json')].map(textOf).join()),
    ),
    manualMocks,
    transform: compiling.transforms,
  };
  return {
    configuration,
    sources: [...sources, ...compiling.sources],
    notes: [...notes, ...compiling.notes],
    flags,
    testsIn: (folder, ours) => [
      ...tests.filter((file) => isWithin(file, folder)),
      ...leadingTo(
        IMPORTS_OURS,
        ours.filter((file) => !tests.includes(file) && !ignores(file)),
      ),
    ],
    isChosenBy,
    ignores,
    measures: measurerOf(configuration),
    judgeCoverage: (coverage) => judgeCoverage(configuration, settings.root, coverage),
    globalSetups: globalSetupsOf(configuration, settings.jobs ?? flags.jobs ?? availableParallelism()),
    env: { NODE_ENV: process.env.NODE_ENV ?? 'test' },
    options,
    projects: projects.length > 0 ? await projectsOf(configuration, settings) : undefined,
  };
}

/** Reads one entry of `projects`: a folder, a file, or the options themselves, whose paths count from `folder`. */
export async function readJestProject(
  entry: string | Configuration,
  folder: string,
  settings: Settings,
): Promise<{ name: string; root: string; imported: ImportedConfig }> {
  const found =
    typeof entry === 'string'
      ? await findConfiguration(resolve(folder, entry), settings)
      : { given: { ...entry, rootDir: entry.rootDir?.replace('<rootDir>', '.') }, folder, sources: [] };
  const { configuration, ...imported } = await readFound(found, settings);
  const { displayName = basename(configuration.rootDir), rootDir } = configuration;
  return { name: typeof displayName === 'string' ? displayName : displayName.name, root: rootDir, imported };
}

/** Whether tests that run without this dialect are all that the project has. */
function standsAlone(settings: Settings): boolean {
  const { root, globals } = settings;
  const isTest = (file: string): boolean =>
    /[\\/.](tests?|spec|__tests__)[\\/.].*[jt]sx?$/.test(file.slice(root.length));
  const files = filesIn(root, { root, isExcluded: createExclusion(settings) }).filter(isTest);
  const isForJest = (file: string): boolean => USES_JEST.test(textOf(file)) && !IMPORTS_RUNNER.test(textOf(file));
  return !files.some(isForJest) && (!!globals || files.some((file) => IMPORTS_OTHER.test(textOf(file))));
}

/** Reads a project's configuration for Jest, unless none of its tests are Jest's. */
export async function readJest(settings: Settings): Promise<ImportedConfig | undefined> {
  const { root, dialect, config } = settings;
  const script = testScriptOf(nearestPackage(root)?.contents ?? {});
  const namesOther = /\b(mocha|vitest)\b/.test(script) && !/\bjest\b/.test(script);
  if (!dialect && !config && (namesOther || standsAlone(settings))) return undefined;
  process.env.NODE_ENV ??= 'test';
  const scripted = (flag: string): string | undefined =>
    new RegExp(String.raw`\bjest\b[^&|;]*? (?:${flag})[= ]["']?([^\s"']+)`).exec(script)?.[1];
  const path = config ? resolve(settings.folderOf('config'), config) : resolve(root, scripted('--config|-c') ?? '.');
  const found = config?.startsWith('{')
    ? { given: JSON.parse(config), folder: root, sources: [] }
    : await findConfiguration(path, settings);
  const testEnvironment = scripted('--env|--testEnvironment');
  const isSerial = /\bjest\b[^&|;]* (-i|--runInBand)\b/.test(script);
  const given = { ...found.given, ...(testEnvironment && { testEnvironment }), ...(isSerial && { maxWorkers: 1 }) };
  return readFound({ ...found, given }, settings);
}
