import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** The folder of the built package. This module lies one level down in it, whether bundled or not. */
export const OWN_FOLDER: string = dirname(import.meta.dirname);

/** One of the bundles that the build makes, so that a run reads few files before its first test. */
export function bundlePath(name: string): string {
  return join(OWN_FOLDER, 'bin', `${name}.cjs`);
}

/** The package's version, and a digest of its compiler. */
export function readBuild(): { version: string; digest: string } {
  return JSON.parse(readFileSync(join(OWN_FOLDER, 'bin', 'build.json'), 'utf8'));
}

export const MIGRATION_PAGE = 'node_modules/everycheck/docs/migrating.md';

/** The URL of `everycheck/register`. */
export function registerUrl(): string {
  return pathToFileURL(join(OWN_FOLDER, 'compiler', 'register', 'index.js')).href;
}
