// One Vitest project, in our terms.
import { dirname, join, resolve } from 'node:path';
import { serialize } from 'node:v8';
import { bundlePath } from '../../../../compiler/installation.js';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { ImportedConfig } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isWithin } from '../../../parent/plan/folders.js';
import { cacheFolderOf } from '../../../parent/plan/history.js';
import { IMPORTS_OURS, leadingTo } from '../../../parent/plan/mentions.js';
import { reviewKeys } from '../../common/config/keys.js';
import { PROVIDED_VARIABLE, SETUPS_VARIABLE, type VitestOptions } from '../options.js';
import { conditionFlagsOf } from './conditions.js';
import { MODULE_HOOKS, pluginsOf, withPluginSettings } from './configuration.js';
import { coverageOf } from './coverage.js';
import { type Configuration, envFilesOf } from './defaults.js';
import { KEYS } from './keys.js';
import { hostPlugins } from './plugin-host.js';
import { type Source, versionOf } from './sources.js';
import { TestFiles } from './test-files.js';
import { flagsOf, layerOptionsOf, modulesOf, poolOf, variablesOf } from './translate.js';

/** Vitest gives a file for ever to load. */
const LOAD_TIMEOUT = 30_000;

/** The variables that Vitest sets before it reads a configuration. */
export function runnerVariables(): Record<string, string> {
  return { VITEST: 'true', TEST: 'true', VITEST_MODE: 'RUN', NODE_ENV: process.env.NODE_ENV ?? 'test' };
}

/** The project's Vite. With some package managers only Vitest can reach it. */
function findVite(folder: string): string | undefined {
  const vitest = (): string | undefined => resolvePackage('vitest/package.json', folder, 'require');
  return resolvePackage('vite', folder, 'import') ?? resolvePackage('vite', dirname(vitest() ?? folder), 'import');
}

function pluginSetupOf(
  source: Source,
  plugins: Configuration[],
  { root, mode }: Configuration,
): VitestOptions['plugins'] {
  const first = plugins.find((plugin) => MODULE_HOOKS.some((hook) => plugin[hook]));
  if (!first) return undefined;
  const { folder, file, index } = source;
  const vite = findVite(folder);
  if (!vite) throw new ConfigurationError(`the Vite plugin ${first.name} needs Vite. Run: npm install --save-dev vite`);
  const setup = { origin: { folder, file, index }, vite, root, mode, folder: join(cacheFolderOf(root), 'vite') };
  return { address: hostPlugins(setup), folder: setup.folder };
}

function snapshotPathsOf(test: Configuration, files: TestFiles): Record<string, string> | undefined {
  const pathOf = (file: string): string => resolve(test.resolveSnapshotPath(file, '.snap', { config: test }));
  return test.resolveSnapshotPath && Object.fromEntries(files.initial.map((file) => [file, pathOf(file)]));
}

function notesOf(test: Configuration, plugins: Configuration[], version: number): string[] {
  const newer = version > 4 ? [`Vitest ${version} is read as Vitest 4, but with clearMocks on by default`] : [];
  const unchecked = test.typecheck?.enabled ? [`Vitest's "typecheck" is not run; check the types with tsc`] : [];
  const uncalled = plugins
    .filter(({ configureVitest }) => configureVitest)
    .map(({ name }) => `the hook configureVitest of the Vite plugin ${name} is not called`);
  return [...newer, ...reviewKeys(test, KEYS, 'Vitest'), ...unchecked, ...uncalled];
}

export interface Translation {
  imported: ImportedConfig;
  files: TestFiles;
  root: string;
  /** The options under `test`, with what plugins have added. */
  test: Configuration;
}

/** Translates one project's configuration. */
export async function readSource(source: Source, settings: Settings): Promise<Translation> {
  const { folder, value } = source;
  const version = versionOf(folder);
  const mode: string = value.test?.mode ?? value.mode ?? 'test';
  const root = resolve(folder, value.test?.root ?? value.root ?? '.');
  const plugins = await pluginsOf(value, mode);
  const configuration = await withPluginSettings({ ...value, root, mode, test: { ...value.test } }, plugins);
  const { test } = configuration;
  const notes = notesOf(test, plugins, version);
  const files = new TestFiles(test, resolve(root, test.dir ?? '.'), version);
  const { dependencies, devDependencies }: Configuration = nearestPackage(root)?.contents ?? {};
  const options: VitestOptions = {
    ...layerOptionsOf(configuration, root, version),
    loadTimeout: settings.timeout === undefined ? LOAD_TIMEOUT : 0,
    version,
    root,
    globals: settings.globals ?? !!test.globals,
    snapshotPaths: snapshotPathsOf(test, files),
    servesChai: !(dependencies?.chai ?? devDependencies?.chai),
    plugins: pluginSetupOf(source, plugins, configuration),
  };
  options.config.passWithNoTests ||= settings['allow-empty'];
  const setups = modulesOf(test, 'globalSetup', root);
  const step = { file: bundlePath('vitest-global-setup'), setup: 'setup', teardown: 'teardown' };
  const coverage = coverageOf(test.coverage ?? {}, root, version, settings);
  const imported: ImportedConfig = {
    ...coverage,
    sources: [...source.sources, ...envFilesOf(mode, root), ...setups],
    notes,
    flags: { ...flagsOf(test, root, version), ...coverage.flags },
    testsIn(top, ours) {
      const found = (settings.watch ? files.find() : files.initial).filter((file) => isWithin(file, top));
      const others = ours.filter((file) => !found.includes(file) && !files.ignores(file));
      return [...found, ...leadingTo(IMPORTS_OURS, others)];
    },
    ignores: files.ignores,
    isChosenBy: (operand, file) => relativePath(root, file).toLowerCase().includes(operand.toLowerCase()),
    globalSetups:
      setups.length > 0
        ? [{ name: `globalSetup ${setups.map((file) => relativePath(root, file))}`, steps: [step] }]
        : [],
    env: {
      ...runnerVariables(),
      ...variablesOf(configuration, root),
      ...(test.provide && { [PROVIDED_VARIABLE]: serialize(test.provide).toString('base64') }),
      ...(setups.length > 0 && { [SETUPS_VARIABLE]: JSON.stringify({ files: setups, root, name: test.name }) }),
    },
    nodeFlags: [...(test.execArgv ?? poolOf(test, version).execArgv ?? []), ...conditionFlagsOf(options.conditions)],
    options,
  };
  return { imported, files, root, test };
}
