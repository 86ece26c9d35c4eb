import { existsSync } from 'node:fs';
import { join } from 'node:path';

const CONFIGURATION_NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'json'].map((type) => `jest.config.${type}`);

/** The configuration files in a folder. */
export function configurationsIn(folder: string): string[] {
  return CONFIGURATION_NAMES.map((name) => join(folder, name)).filter(existsSync);
}

/** The version of Jest, or of a package that is numbered like it, that a package.json asks for. */
export function wantedVersion(manifest: Record<string, unknown>): string | undefined {
  const { dependencies, devDependencies } = manifest as Record<string, Record<string, string> | undefined>;
  const all = { ...dependencies, ...devDependencies };
  return (
    all.jest ?? all['jest-cli'] ?? all['@jest/globals'] ?? all['babel-jest'] ?? all['ts-jest'] ?? all['@types/jest']
  );
}

/** The `test` script of a package.json. */
export function testScriptOf(manifest: Record<string, unknown>): string {
  return (manifest.scripts as Record<string, string> | undefined)?.test ?? '';
}

/** Whether a project has anything to do with Jest. */
export function showsJest(root: string, manifest: Record<string, unknown>): boolean {
  const isNamed = manifest.jest || wantedVersion(manifest) || /\bjest\b|react-scripts/.test(testScriptOf(manifest));
  return !!isNamed || configurationsIn(root).length > 0;
}
