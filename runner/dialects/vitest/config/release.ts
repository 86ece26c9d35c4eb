// Which release of Vitest a project has. Its package.json decides the major version, and what is installed the rest.
import { dirname } from 'node:path';
import { readJson } from '../../../../compiler/project/read-json.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { Release } from '../options.js';
import { wantedVersion } from './detect.js';

/** For a project that neither names nor has a version. */
const USUAL_VERSION = 4;
const LATEST_VERSION = 5;
/** A range gets the newest release that it allows. */
const NEWEST_MINOR = 99;
/** The Vite that a fresh install of each major version brings. */
const VITE_VERSIONS = [4, 5, 5, 7];
const LATEST_VITE = 8;

/** The folder from which a project's Vitest finds its packages. With some package managers only it can reach Vite. */
function viteFolderOf(folder: string): string {
  const vitest = resolvePackage('vitest/package.json', folder, 'require');
  return vitest ? dirname(vitest) : folder;
}

/** The main file of the project's Vite. */
export function findVite(folder: string): string | undefined {
  return resolvePackage('vite', viteFolderOf(folder), 'import') ?? resolvePackage('vite', folder, 'import');
}

function installedVersion(name: string, folder: string): number[] | undefined {
  const manifest = resolvePackage(`${name}/package.json`, folder, 'require');
  return manifest ? (readJson(manifest) as { version: string }).version.split('.').map(Number) : undefined;
}

export function releaseOf(folder: string): Release {
  const wanted = wantedVersion(folder) ?? '';
  const [, sign, askedMajor, askedMinor] = /^(?:npm:vitest@)?([\^~]?)[=v ]*(\d+)(?:\.(\d+))?[^|]*$/.exec(wanted) ?? [];
  const [major, minor] = installedVersion('vitest', folder) ?? [];
  const version = Number(askedMajor ?? major ?? (/^(latest|\*|>)/.test(wanted) ? LATEST_VERSION : USUAL_VERSION));
  const isInstalled = major === version;
  const [vite] = installedVersion('vite', isInstalled ? viteFolderOf(folder) : folder) ?? [];
  return {
    version,
    minor: Number((isInstalled ? minor : sign === '^' ? undefined : askedMinor) ?? NEWEST_MINOR),
    viteVersion: vite ?? VITE_VERSIONS[version] ?? LATEST_VITE,
  };
}
