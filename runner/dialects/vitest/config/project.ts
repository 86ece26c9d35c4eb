// One Vitest project, in our terms.
import { join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import type { GlobalSetup, ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isWithin } from '../../../parent/plan/folders.js';
import { cacheFolderOf } from '../../../parent/plan/history.js';
import { CALLBACKS, type VitestOptions } from '../options.js';
import { encode, matches } from '../patterns.js';
import { browserOptionsOf, browserRefusalOf } from './browser.js';
import { conditionFlagsOf } from './conditions.js';
import { coverageSettingsOf } from './coverage-settings.js';
import { type Configuration, envFilesOf } from './defaults.js';
import { reviewTestOptions } from './keys.js';
import { moduleOptionsOf, viteWorkOf } from './modules.js';
import { findVite } from './release.js';
import { reportersOf } from './reporters.js';
import type { ResolvedProject } from './resolve-project.js';
import { globalSetupOf, serverSetupOf } from './setups.js';
import { TestFiles } from './test-files.js';
import { flagsOf, modulesOf, poolOf, poolOptionsOf, runtimeConfigOf } from './translate.js';
import { typecheckOf } from './typecheck.js';
import { envFolderOf, runnerVariables, variablesOf } from './variables.js';

/** Vitest gives a file for ever to load. */
const LOAD_TIMEOUT = 30_000;
const NO_WORK = { starting: false, plugins: false, resolving: false, compiling: false, styles: false };

export interface Context {
  settings: Settings;
  /** The folder that Vitest would run in. */
  cwd: string;
  /** The configuration that Vitest starts from. It is the only project, unless it lists others. */
  root: ResolvedProject;
  /** The test script's own, which choose files. */
  filters: string[];
}

function snapshotPathsOf({ test, root, name }: ResolvedProject, files: string[]): Record<string, string> | undefined {
  const context = { config: { ...test, root, name } };
  const pathOf = (file: string): string => resolve(root, test.resolveSnapshotPath(file, '.snap', context));
  return test.resolveSnapshotPath && Object.fromEntries(files.map((file) => [file, pathOf(file)]));
}

function optionsOf(project: ResolvedProject, { settings, root: top }: Context, files: string[]): VitestOptions {
  const { test, root, origin } = project;
  const { dependencies, devDependencies }: Configuration = nearestPackage(root)?.contents ?? {};
  const config = runtimeConfigOf(project);
  if (test.browser?.enabled && test.browser.trackUnhandledErrors === false)
    config.dangerouslyIgnoreUnhandledErrors = true;
  config.passWithNoTests ||= settings['allow-empty'];
  return {
    ...origin.release,
    ...moduleOptionsOf(project),
    root,
    name: project === top && !test.name ? '' : project.name,
    config: encode(config),
    globals: settings.globals ?? !!test.globals,
    pool: poolOf(project),
    interceptsConsole: !test.disableConsoleIntercept,
    environment: test.environment ?? (test.dom ? 'happy-dom' : 'node'),
    environments: test.environmentMatchGlobs ?? [],
    transformModes: test.testTransformMode ?? {},
    loadTimeout: settings.timeout === undefined ? LOAD_TIMEOUT : 0,
    serializers: modulesOf(project, 'snapshotSerializers'),
    snapshotPaths: snapshotPathsOf(project, files),
    servesChai: !(dependencies?.chai ?? devDependencies?.chai),
    origin,
    rootOrigin: top.origin,
    mode: project.mode,
    browser: browserOptionsOf(project),
    refusal: browserRefusalOf(project),
  };
}

/** The server that a project needs, if any, and what its workers are told of it. */
function serverOf(
  project: ResolvedProject,
  top: ResolvedProject,
  isMeasured: boolean,
): [GlobalSetup[], VitestOptions['server']] {
  const { test, root, origin } = project;
  const vite = findVite(root) ?? findVite(top.root);
  const isInBrowser = !!test.browser?.enabled;
  const work = isInBrowser ? NO_WORK : viteWorkOf(project, vite, isMeasured);
  const isHeard = test.silent !== true && !test.disableConsoleIntercept;
  const callbacks = CALLBACKS.filter((name) => test[name] && (name !== 'onConsoleLog' || isHeard));
  if (callbacks.length === 0 && !Object.values(work).includes(true)) return [[], undefined];
  const folder = join(cacheFolderOf(root), 'vite');
  // A browser has a server of its own, which also answers for the callbacks.
  const setups = isInBrowser ? [] : [serverSetupOf({ origin, rootOrigin: top.origin, vite, work, root, folder })];
  return [setups, { work, callbacks, folder }];
}

/** A configuration that `isList` of projects has no tests of its own, but its set-ups and coverage hold for all. */
export async function translateProject(
  project: ResolvedProject,
  context: Context,
  isList = false,
): Promise<ImportedConfig> {
  const { test, root, mode, origin } = project;
  const { settings, root: top, cwd } = context;
  const facts = { root: top.root, version: origin.release.version, configFile: top.origin.file };
  const isMeasured = settings.coverage ?? (!!top.test.coverage?.enabled || settings['coverage-min'] !== undefined);
  const notes = reviewTestOptions(test);
  const finder = new TestFiles(project, cwd);
  const filters = settings.operands.length > 0 ? [] : context.filters;
  const isChosen = (file: string): boolean =>
    filters.length === 0 || filters.some((filter) => finder.isChosenBy(filter, file));
  const found = isList ? [] : finder.find().filter(isChosen);
  const files = test.sequence?.sequencer ? await finder.sort(found) : found;
  const typeTests = isList ? [] : finder.findTypeTests().filter(isChosen);
  const [serverSetups, server] = isList || browserRefusalOf(project) ? [[]] : serverOf(project, top, isMeasured);
  const options = { ...optionsOf(project, context, files), server };
  const envFolder = envFolderOf(project);
  return {
    coverage: coverageSettingsOf(top.test, facts),
    reporters: reportersOf(top.test, facts),
    needsImport: !options.globals,
    sources: [
      ...project.files,
      ...(envFolder ? envFilesOf(mode, envFolder) : []),
      ...modulesOf(project, 'globalSetup'),
    ],
    notes,
    flags: {
      ...flagsOf(project, cwd),
      ...(isMeasured && { coverage: true }),
    },
    testsIn: (folder) => (folder === settings.root ? files : files.filter((file) => isWithin(file, folder))),
    ignores: finder.createExclusion(),
    isChosenBy: (operand, file) => finder.isChosenBy(operand, file),
    environmentOf: (file) =>
      options.browser?.name ??
      options.environments.find(([glob]) => matches(file, glob, root))?.[1] ??
      options.environment,
    typecheck: typecheckOf(project, typeTests),
    cwd,
    keepsOrder: !!test.sequence?.sequencer,
    group: test.sequence?.groupOrder,
    globalSetups: [...serverSetups, ...globalSetupOf(project, options)],
    env: { ...runnerVariables(), ...variablesOf(top), ...variablesOf(project) },
    nodeFlags: [...(test.execArgv ?? poolOptionsOf(project).execArgv ?? []), ...conditionFlagsOf(options.conditions)],
    options,
  };
}
