// Finds a project's configuration for Jest, and completes it with its preset and the defaults.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ConfigurationError, readJson } from '../../../../compiler/project/read-json.js';
import { completePath, resolveModule } from '../../../../compiler/project/resolve.js';
import type { Settings } from '../../../parent/config/settings.js';
import { isFolder } from '../../../parent/plan/folders.js';
import { evaluateConfiguration } from '../../common/config/evaluate.js';
import { configurationsIn, testScriptOf } from './detect.js';
import { type Completed, type Configuration, DEFAULTS, reviewConfiguration } from './options.js';
import { standInFor, tsJestPreset } from './stand-ins.js';

/** A configuration as it was written, and the folder that its paths count from. */
export interface Found {
  given: Configuration;
  folder: string;
  sources: string[];
}

function asConfiguration(value: unknown, file: string): Configuration {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new ConfigurationError(`${file} must give an object of Jest's options`);
  // Jest writes null for what is unset.
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== null && field !== undefined));
}

/** What Create React App hands to Jest. */
function reactScriptsDefaults(folder: string): Configuration {
  const setUp = completePath(join(folder, 'src', 'setupTests'), false);
  return { roots: ['src'], testEnvironment: 'jsdom', resetMocks: true, setupFilesAfterEnv: setUp ? [setUp] : [] };
}

async function readManifest(file: string, settings: Settings): Promise<Found> {
  const folder = dirname(file);
  const manifest = existsSync(file) ? readJson(file) : {};
  if (typeof manifest.jest === 'string') return findConfiguration(resolve(folder, manifest.jest), settings);
  const base = testScriptOf(manifest).includes('react-scripts') && reactScriptsDefaults(folder);
  const given = { ...base, ...asConfiguration(manifest.jest ?? {}, `"jest" in ${file}`) };
  return { given, folder, sources: manifest.jest ? [file] : [] };
}

/** The configuration in a file, or that of a folder. */
export async function findConfiguration(path: string, settings: Settings): Promise<Found> {
  const [file = join(path, 'package.json'), other] = isFolder(path) ? configurationsIn(path) : [path];
  if (other)
    throw new ConfigurationError(`both ${file} and ${basename(other)} configure Jest; choose one with --config`);
  if (basename(file) === 'package.json') return readManifest(file, settings);
  const { value, sources } = await evaluateConfiguration(file, settings, { standIn: standInFor });
  return { given: asConfiguration(value, file), folder: dirname(file), sources };
}

/** The file of a module that an option names, or nothing. */
export function locate(name: string, rootDir: string): string | undefined {
  const importer = join(rootDir, 'package.json');
  return resolveModule(name, importer, 'require') ?? resolveModule(name, importer, 'import');
}

/** The same, for a module that must be there. */
export function findModule(name: string, rootDir: string, option: string): string {
  const file = locate(name, rootDir);
  if (!file) throw new ConfigurationError(`Jest's option "${option}" names ${name}, which cannot be found`);
  return file;
}

async function readPreset(name: string, rootDir: string, settings: Settings): Promise<Omit<Found, 'folder'>> {
  if (/^ts-jest(\/|$)/.test(name)) return { given: tsJestPreset(name), sources: [] };
  const inside = ['.json', '.js', '.cjs', '.mjs', ''].map((extension) => `${name}/jest-preset${extension}`);
  const file = inside.map((path) => locate(path, rootDir)).find(Boolean) ?? findModule(name, rootDir, 'preset');
  return findConfiguration(file, settings);
}

function withPreset(own: Configuration, preset: Configuration): Configuration {
  const merged: Configuration = { ...preset, ...own };
  for (const key of ['setupFiles', 'setupFilesAfterEnv', 'modulePathIgnorePatterns'] as const)
    merged[key] = [...(preset[key] ?? []), ...(own[key] ?? [])];
  // The project's own entries are tried first.
  for (const key of ['moduleNameMapper', 'transform', 'globals'] as const)
    if (own[key] && preset[key]) Object.assign(merged, { [key]: { ...own[key], ...preset[key], ...own[key] } });
  return merged;
}

function withRootDir(value: unknown, replace: (text: string) => string): unknown {
  if (typeof value === 'string') return replace(value);
  if (Array.isArray(value)) return value.map((item) => withRootDir(item, replace));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withRootDir(item, replace)]));
}

/** What `<rootDir>` at the start of a text, or anywhere in a regular expression, is to become under a key. */
function replacerFor(key: string, rootDir: string): (text: string) => string {
  const top = rootDir.replaceAll('\\', '/');
  const escaped = top.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  if (key.endsWith('Patterns')) return (text) => text.replaceAll('<rootDir>', () => escaped);
  // A glob's way up is taken before the folder's name is escaped.
  const climb = (steps: string): string => resolve(rootDir, `.${steps}`).replaceAll('\\', '/');
  const quote = (path: string): string => (key === 'testMatch' ? path.replace(/[*?!+@()[\]{}|]/g, '\\$&') : path);
  if (key === 'collectCoverageFrom') return (text) => text.replace(/^(!?)(<rootDir>\/|\.\/)/, '$1');
  return (text) =>
    text.replace(/^(!?)<rootDir>((?:\/\.\.?(?=\/|$))*)\/?/, (match, not, steps) => {
      return not + quote(climb(steps)) + (match === text && !match.endsWith('/') ? '' : '/');
    });
}

/** A configuration with its preset and defaults, and what the user is to know of it. */
export async function complete(
  { given, folder, sources }: Found,
  settings: Settings,
): Promise<{ configuration: Completed; written: Configuration; sources: string[]; notes: string[] }> {
  reviewConfiguration(given);
  const named = resolve(folder, given.rootDir ?? '.');
  if (!isFolder(named)) throw new ConfigurationError(`Jest's option "rootDir" names ${named}, which is no folder`);
  const rootDir = realpathSync.native(named);
  const preset = given.preset && (await readPreset(replacerFor('preset', rootDir)(given.preset), rootDir, settings));
  const written = preset ? withPreset(given, preset.given) : given;
  const entries = Object.entries({ ...DEFAULTS, ...written }).map(([key, value]) => [
    key,
    key === 'projects' ? value : withRootDir(value, replacerFor(key, rootDir)),
  ]);
  return {
    configuration: { ...Object.fromEntries(entries), rootDir },
    written,
    sources: [...sources, ...(preset ? preset.sources : [])],
    notes: reviewConfiguration(written),
  };
}
