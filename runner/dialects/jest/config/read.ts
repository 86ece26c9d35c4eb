// A Jest project in our terms: one `ImportedConfig` for each of its projects.
import { randomInt } from 'node:crypto';
import { basename, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { isFile, readText } from '../../../../compiler/project/read-text.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isWithin } from '../../../parent/plan/folders.js';
import { hashText } from '../../../protocol/hash.js';
import { type Call, readCalls } from '../../common/config/calls.js';
import { environmentNamed, type JestOptions, pragmasIn } from '../options.js';
import { COMMAND_LINE } from './command-line.js';
import {
  type Context,
  complete,
  type Found,
  findConfiguration,
  installedMajorOf,
  type Loaded,
} from './configuration.js';
import { coverageSettingsOf } from './coverage.js';
import { COMMANDS, COMPANIONS, configurationsIn, dependencyOn, manifestsAbove } from './detect.js';
import { searchRoots } from './files.js';
import { globalConfigOf, projectConfigOf, workersOf } from './jest-objects.js';
import { moduleRulesOf } from './module-rules.js';
import { type Completed, invalid } from './options.js';
import { isSelected, loadProjects, nameOf } from './projects.js';
import { asReactScripts } from './react-scripts.js';
import { reportersOf } from './reporters.js';
import { matchesPattern, selectTests } from './select.js';
import { readTransforms } from './transforms.js';
import { flagsOf, globalSetupOf, overridesOf } from './translate.js';

const NEWEST = 30;

/** The major version that package.json asks for, or else that which is installed. */
function versionOf(root: string): number {
  const manifests = manifestsAbove(root);
  const wanted = (names: string[]): number | undefined => {
    const range = manifests.map((manifest) => dependencyOn(names, manifest)?.range).find(Boolean);
    return Number(/^[\s^~>=v]*(\d\d)\b/.exec(range ?? '')?.[1]) || undefined;
  };
  const ofReactScripts = dependencyOn(['react-scripts'], manifests[0] ?? {}) && 27;
  return wanted(COMMANDS) ?? installedMajorOf('jest', root) ?? ofReactScripts ?? wanted(COMPANIONS) ?? NEWEST;
}

async function findRoot(call: Call, context: Context): Promise<Found> {
  const { settings } = context;
  const { root } = settings;
  const named = settings.config ?? (call.options.config as string | undefined);
  const folder = settings.config ? settings.folderOf('config') : root;
  if (named?.startsWith('{')) return { given: JSON.parse(named), folder, sources: [] };
  const found = await findConfiguration(resolve(folder, named ?? '.'), context);
  const hasReactScripts = dependencyOn(['react-scripts'], nearestPackage(root)?.contents ?? {});
  const isOfReactScripts = call.isScripted
    ? /^(react-scripts|craco|react-app-rewired)$/.test(call.program)
    : hasReactScripts && configurationsIn(root).length === 0;
  return isOfReactScripts && !named ? asReactScripts(found, call.program) : found;
}

function resultsOf(configuration: Completed, context: Context): Partial<ImportedConfig> {
  const { settings, version } = context;
  const reporters = reportersOf(configuration, version, settings.root);
  if (reporters.list.length > 0 || reporters.resultsProcessor)
    reporters.config = {
      globalConfig: globalConfigOf(configuration, context),
      projectConfig: projectConfigOf(configuration, context),
    };
  return {
    coverage: coverageSettingsOf(configuration, version, settings.root),
    reporters,
    failureStatus:
      configuration.testFailureExitCode === undefined ? undefined : Number(configuration.testFailureExitCode),
  };
}

/** `root` holds the keys that Jest reads once for all projects. */
async function importProject(project: Loaded, root: Completed, call: Call, context: Context): Promise<ImportedConfig> {
  const { settings, version } = context;
  const { configuration } = project;
  const { all, tests: candidates, haste, obsoleteSnapshots, ignores } = searchRoots(configuration, version);
  const objects = {
    globalConfig: globalConfigOf(root, context),
    projectConfig: projectConfigOf(configuration, context),
  };
  const tests = await selectTests(candidates, root, call.operands, objects, context);
  // Jest makes no transformer for a project without tests, so nothing in its options can be wrong.
  const compiling = await readTransforms(tests.length > 0 ? configuration : undefined, root, all, context);
  const sources = [...project.sources, ...compiling.sources];
  const { globalConfig, projectConfig } = objects;
  projectConfig.moduleNameMapper.unshift(...compiling.aliases);
  const hasOneFile = tests.length <= 1 && !root.projects?.length;
  const options: JestOptions = {
    ...{ version, globalConfig, projectConfig, haste, transforms: compiling.transforms },
    ...moduleRulesOf(configuration, compiling.transforms, call, settings.root),
    digest: hashText(sources.filter(isFile).map(readText).join()).toString(36),
    // jest-core/src/testSchedulerHelper.ts, but for its rule on the times of the last run.
    runsInBand: (globalConfig.maxWorkers <= 1 || hasOneFile) && !root.workerIdleMemoryLimit,
    hasOneFile,
    keepsExitCode: (hasOneFile || (settings.jobs ?? workersOf(root)) === 1) && !root.workerIdleMemoryLimit,
  };
  return {
    sources,
    notes: [...project.notes, ...compiling.notes],
    flags: flagsOf(root, options, call, context, tests.length > 0),
    testsIn: (folder) => (folder === settings.root ? tests : tests.filter((file) => isWithin(file, folder))),
    isChosenBy: (operand, file) => matchesPattern(operand, file, configuration.rootDir),
    ignores,
    environmentOf(file) {
      const name = String(pragmasIn(readText(file))['jest-environment'] ?? projectConfig.testEnvironment);
      return environmentNamed(name) ?? relativePath(settings.root, resolve(settings.root, name));
    },
    operandsArePatterns: !root.runTestsByPath,
    typecheck: compiling.typecheck,
    obsoleteFiles: obsoleteSnapshots,
    ...resultsOf(configuration, context),
    keepsOrder: !!root.testSequencer,
    globalSetups: [...new Set([configuration, root].flatMap((owner) => globalSetupOf(owner, options, context) ?? []))],
    env: { NODE_ENV: process.env.NODE_ENV as string },
    options,
  };
}

async function readCall(call: Call, settings: Settings): Promise<ImportedConfig> {
  const overrides = overridesOf(call, settings.root);
  const context: Context = { settings, version: versionOf(settings.root), overrides, globalSetups: new Map() };
  const found = await findRoot(call, context);
  const loaded = await complete(found, context);
  const root = loaded.configuration;
  if (context.version < 27) loaded.notes.push(`Jest ${context.version} is read as Jest 27, but with its own defaults`);
  if (root.randomize) {
    root.seed ??= settings.seed ?? randomInt(2 ** 31);
    loaded.notes.push(`tests run in Jest's order for --randomize --seed=${root.seed}`);
  }
  if (!root.projects?.length) {
    if (!isSelected(root, root)) invalid('selectProjects', 'leaves no project');
    return importProject(loaded, root, call, context);
  }
  const projects: NonNullable<ImportedConfig['projects']> = [];
  for (const project of await loadProjects(root, found.folder, context)) {
    const { configuration } = project;
    if (!isSelected(configuration, root)) continue;
    // Projects mostly share their options, and each note is to be given once.
    const { notes = [], ...imported } = await importProject(project, root, call, context);
    loaded.notes.push(...notes);
    projects.push({
      name: nameOf(configuration) ?? basename(configuration.rootDir),
      root: configuration.rootDir,
      imported,
    });
  }
  const { flags = {} } = projects[0]?.imported ?? invalid('selectProjects', 'leaves no project');
  const { import: _, environment: __, ...shared } = flags;
  return {
    sources: loaded.sources,
    notes: [...new Set(loaded.notes)],
    flags: shared,
    ...resultsOf(root, context),
    testsIn: () => [],
    projects,
  };
}

export async function readJest(settings: Settings): Promise<ImportedConfig | undefined> {
  return readCalls(settings, COMMAND_LINE, (call) => {
    process.env.NODE_ENV ??= 'test';
    return readCall(call, settings);
  });
}
