// Finds a configuration of Jest's, and completes it with its preset, the flags and the defaults
// (jest-config/src/resolveConfigPath.ts and normalize.ts).
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import type { GlobalSetup } from '../../../parent/config/imported-config.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isFolder } from '../../../parent/plan/folders.js';
import { evaluateConfiguration } from '../../common/config/evaluate.js';
import { createFinder, isPath, withRootDir } from '../find-module.js';
import { configurationsIn } from './detect.js';
import { type Completed, type Configuration, defaultsOf, invalid, reviewConfiguration } from './options.js';
import { merge, substituteFor, tsJestPreset } from './substitutes.js';

/** What all the projects of one call of Jest have in common. */
export interface Context {
  settings: Settings;
  /** Jest's major version. */
  version: number;
  /** The keys that flags set. They hold for every project. */
  overrides: Configuration;
  /** By their files. Jest runs each once, however many projects name it. */
  globalSetups: Map<string, GlobalSetup>;
}

/** A configuration as it was written. */
export interface Found {
  given: Configuration;
  /** The folder that its `rootDir` counts from. */
  folder: string;
  sources: string[];
}

export interface Loaded {
  configuration: Completed;
  sources: string[];
  notes: string[];
}

function asConfiguration(value: unknown, place: string): Configuration {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new ConfigurationError(`${place} must give an object of Jest's options`);
  // Jest writes null for what is unset.
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null && field !== undefined));
}

/** The file that configures a folder: its own, or else that of the nearest package. */
function fileFor(folder: string): string {
  const manifest = join(folder, 'package.json');
  const key = existsSync(manifest) ? readJson(manifest).jest : undefined;
  const inManifest = key ? [typeof key === 'string' ? resolve(folder, key) : manifest] : [];
  const [file, other] = new Set([...configurationsIn(folder), ...inManifest]);
  if (other)
    throw new ConfigurationError(`both ${file} and ${basename(other)} configure Jest; choose one with --config`);
  return file ?? (existsSync(manifest) || dirname(folder) === folder ? manifest : fileFor(dirname(folder)));
}

/** The configuration in a file, or that of a folder. */
export async function findConfiguration(path: string, { settings, version }: Context): Promise<Found> {
  const file = isFolder(path) ? fileFor(path) : path;
  const folder = dirname(file);
  if (basename(file) === 'package.json') {
    if (!existsSync(file)) return { given: {}, folder: path, sources: [] };
    const { jest } = readJson(file);
    return { given: asConfiguration(jest ?? {}, `"jest" in ${file}`), folder, sources: jest ? [file] : [] };
  }
  const substitute = (specifier: string): object | undefined => substituteFor(specifier, version);
  const { value, sources } = await evaluateConfiguration(file, settings, { substitute });
  return { given: asConfiguration(value, file), folder, sources };
}

/** The file of a package, if the project has it. Jest brings some along, which only Jest's own files can reach. */
export function locate(name: string, folder: string): string | undefined {
  const find = (specifier: string, basedir: string): string | undefined => createFinder(30)(specifier, { basedir });
  const owners = ['jest', 'jest-cli', 'jest-config'].reduce<string | undefined>((basedir, owner) => {
    const manifest = basedir && find(`${owner}/package.json`, basedir);
    return manifest && dirname(manifest);
  }, folder);
  return find(name, folder) ?? (owners && find(name, owners));
}

export function installedMajorOf(name: string, folder: string): number | undefined {
  const manifest = locate(`${name}/package.json`, folder);
  return manifest ? Number.parseInt(String(readJson(manifest).version), 10) : undefined;
}

/** The file of a module that an option names. */
export function findModule(name: string, key: string, { rootDir, resolver }: Completed, version: number): string {
  const find = createFinder(version, key === 'resolver' ? undefined : resolver);
  return find(withRootDir(name, rootDir), { basedir: rootDir }) ?? invalid(key, `names ${name}, which cannot be found`);
}

async function readPreset(name: string, rootDir: string, context: Context): Promise<Omit<Found, 'folder'>> {
  if (/^ts-jest(\/|$)/.test(name)) return { given: tsJestPreset(name), sources: [] };
  const path = withRootDir(name, rootDir);
  const search = { basedir: rootDir, extensions: ['.json', '.js', '.cjs', '.mjs'] };
  const candidates = [...(isPath(path) ? [path] : []), `${path}/jest-preset`];
  const file = candidates.map((candidate) => createFinder(context.version)(candidate, search)).find(Boolean);
  return findConfiguration(file ?? invalid('preset', `names ${name}, which cannot be found`), context);
}

function withPreset(own: Configuration, preset: Configuration): Configuration {
  const merged: Configuration = { ...preset, ...own };
  for (const key of ['setupFiles', 'setupFilesAfterEnv', 'modulePathIgnorePatterns'] as const)
    merged[key] = [...(preset[key] ?? []), ...(own[key] ?? [])];
  // The project's own entries are tried first.
  for (const key of ['moduleNameMapper', 'transform'] as const)
    if (own[key] && preset[key]) Object.assign(merged, { [key]: { ...own[key], ...preset[key], ...own[key] } });
  if (own.globals && preset.globals) merged.globals = merge(preset.globals, own.globals);
  return merged;
}

const slashed = (path: string): string => path.replaceAll('\\', '/');

/** Replaces `<rootDir>` where it is no plain path. Plain paths are resolved where they are used. */
function replaceRootDir(configuration: Completed): Completed {
  const { rootDir, testMatch, collectCoverageFrom, moduleNameMapper } = configuration;
  const escaped = slashed(rootDir).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const inPatterns = Object.entries(configuration)
    .filter(([key]) => /^\w+(Ignore|ModulePath)Patterns$/.test(key))
    .map(([key, list]) => [key, (list as string[]).map((text) => text.replaceAll('<rootDir>', () => escaped))]);
  // A glob's way up is taken before the folder's name is escaped.
  const inGlob = (glob: string): string =>
    glob.replace(/^<rootDir>((?:\/\.\.?(?=\/|$))*)\/?/, (_, steps) => {
      return `${slashed(resolve(rootDir, `.${steps}`)).replace(/[*?!+@()[\]{}|]/g, '\\$&')}/`;
    });
  const inPath = (path: string): string => withRootDir(path, rootDir);
  const mappings = Object.entries(moduleNameMapper).map(([pattern, targets]) => [
    pattern,
    typeof targets === 'string' ? inPath(targets) : targets.map(inPath),
  ]);
  return {
    ...configuration,
    ...Object.fromEntries(inPatterns),
    testMatch: [testMatch].flat().map(inGlob),
    collectCoverageFrom: collectCoverageFrom?.map((glob) => glob.replace(/^(!?)<rootDir>\//, '$1')),
    moduleNameMapper: Object.fromEntries(mappings),
    moduleDirectories: configuration.moduleDirectories.map(inPath),
    roots: configuration.roots.map((path) => resolve(rootDir, inPath(path))),
    modulePaths: configuration.modulePaths?.map((path) => resolve(rootDir, inPath(path))),
  };
}

export async function complete({ given, folder, sources }: Found, context: Context): Promise<Loaded> {
  const { version, overrides } = context;
  const own = { ...asConfiguration(given, 'an entry of "projects"'), ...overrides };
  reviewConfiguration(own);
  const named = resolve(folder, own.rootDir ?? '.');
  if (!isFolder(named)) invalid('rootDir', `names ${named}, which is no folder`);
  const rootDir = realpathSync.native(named);
  const preset = own.preset ? await readPreset(own.preset, rootDir, context) : undefined;
  const written = preset ? withPreset(own, preset.given) : own;
  const notes = reviewConfiguration(written);
  const defaults = defaultsOf(version);
  const snapshotFormat = { ...defaults.snapshotFormat, ...written.snapshotFormat };
  const configuration = replaceRootDir({ ...defaults, ...written, snapshotFormat, rootDir });
  configuration.resolver &&= findModule(configuration.resolver, 'resolver', configuration, version);
  return { configuration, sources: [...sources, ...(preset?.sources ?? [])], notes };
}
