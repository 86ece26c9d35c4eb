// One Vitest project, in our terms.
import { dirname, join, resolve } from 'node:path';
import { serialize } from 'node:v8';
import { bundlePath } from '../../../../compiler/installation.js';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import { PROVIDED_VARIABLE, SETUPS_VARIABLE, type VitestOptions } from '../../../protocol/vitest.js';
import { isFolder, isWithin } from '../../discovery/folders.js';
import { cacheFolderOf } from '../../discovery/history.js';
import { leadingTo } from '../../discovery/mentions.js';
import type { Reading } from '../../settings/reading.js';
import type { Settings } from '../../settings/settings.js';
import { reviewKeys } from '../common/keys.js';
import { loadConfiguration, MODULE_HOOKS, pluginsOf, withPluginSettings } from './configuration.js';
import { coverageOf } from './coverage.js';
import { type Configuration, envFilesOf } from './defaults.js';
import { KEYS } from './keys.js';
import { scriptIn, wantedVersion } from './signs.js';
import { TestFiles } from './test-files.js';
import { flagsOf, layerOptionsOf, modulesOf, poolOf, variablesOf } from './translate.js';

const LATEST_VERSION = 4;

/** What the tests of another kind import, which run beside Vitest's. */
export const IMPORTS_OURS = /["'](everycheck(-core)?\/test|node:test)["']/;

/** A project's configuration, before it is translated. */
export interface Source {
  folder: string;
  /** The file that it came from, or that it extends. */
  file: string | undefined;
  value: Configuration;
  sources: string[];
}

/** The variables that Vitest sets before it reads a configuration. */
export function runnerVariables(): Record<string, string> {
  return { VITEST: 'true', TEST: 'true', VITEST_MODE: 'RUN', NODE_ENV: process.env.NODE_ENV ?? 'test' };
}

/** The major version that a project asks for, or else has installed. */
export function versionOf(folder: string): number {
  const installed = (): string => {
    const manifest = resolvePackage('vitest/package.json', folder, 'require');
    return manifest ? (readJson(manifest) as { version: string }).version : `${LATEST_VERSION}`;
  };
  return Number.parseInt(/^(?:npm:vitest@)?[\^~>=v ]*(\d+)/.exec(wantedVersion(folder) ?? '')?.[1] ?? installed(), 10);
}

/** Evaluates a configuration file, or the one in a folder, if that has any. */
export async function sourceAt(path: string, settings: Settings): Promise<Source> {
  const folder = isFolder(path) ? path : dirname(path);
  const file = isFolder(path) ? scriptIn(path, 'vitest.config', 'vite.config') : path;
  const loaded = file ? await loadConfiguration(file, settings, versionOf(folder)) : { value: {}, sources: [] };
  return { folder, file, ...loaded };
}

function pluginSetupOf(source: Source, plugins: Configuration[], { root, mode, esbuild }: Configuration) {
  const names = plugins.filter((plugin) => MODULE_HOOKS.some((hook) => plugin[hook])).map(({ name }) => name);
  if (esbuild?.jsxInject) names.push('jsxInject');
  if (names.length === 0) return undefined;
  if (!source.file) throw new ConfigurationError(`the Vite plugin ${names[0]} must be in a configuration file`);
  if (!resolvePackage('vite', source.folder, 'import'))
    throw new ConfigurationError(`the Vite plugin ${names[0]} needs Vite. Run: npm install --save-dev vite`);
  const folder = join(cacheFolderOf(root), 'vite');
  return { configFile: source.file, root, mode, folder, version: versionOf(source.folder) };
}

function snapshotPathsOf(test: Configuration, files: TestFiles): Record<string, string> | undefined {
  const pathOf = (file: string): string => resolve(test.resolveSnapshotPath(file, '.snap', { config: test }));
  return test.resolveSnapshotPath && Object.fromEntries(files.initial.map((file) => [file, pathOf(file)]));
}

function notesOf(test: Configuration): string[] {
  if (test.browser?.enabled)
    throw new ConfigurationError(`Vitest's browser mode is not run; turn "browser" off, and choose an "environment"`);
  const unchecked = test.typecheck?.enabled ? [`Vitest's "typecheck" is not run; check the types with tsc`] : [];
  return [...reviewKeys(test, KEYS, 'Vitest'), ...unchecked];
}

/** Translates one project's configuration. It gives the test files too, and the project's root. */
export async function readSource(source: Source, settings: Settings) {
  const { folder, value } = source;
  const version = versionOf(folder);
  const mode: string = value.test?.mode ?? value.mode ?? 'test';
  const root = resolve(folder, value.test?.root ?? value.root ?? '.');
  const plugins = await pluginsOf(value, mode);
  const configuration = await withPluginSettings({ ...value, root, mode, test: { ...value.test } }, plugins);
  const { test } = configuration;
  const notes = notesOf(test);
  const files = new TestFiles(test, resolve(root, test.dir ?? '.'), version);
  const { dependencies, devDependencies }: Configuration = nearestPackage(root)?.contents ?? {};
  const options: VitestOptions = {
    ...layerOptionsOf(configuration, root),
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
  const conditions: string[] = [configuration.resolve?.conditions, configuration.ssr?.resolve?.conditions].flat();
  const coverage = coverageOf(test.coverage ?? {}, root, settings);
  const reading: Reading = {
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
    nodeFlags: [
      ...(test.execArgv ?? poolOf(test, version).execArgv ?? []),
      ...new Set(conditions.filter((name) => name && !/^(module|node|import|default)$/.test(name)).map(conditionFlag)),
    ],
    options,
  };
  return { reading, files, root, test };
}

function conditionFlag(name: string): string {
  return `--conditions=${name === 'development|production' ? 'development' : name}`;
}
