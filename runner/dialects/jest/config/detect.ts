// A quick look at whether a package uses Jest, and which version.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import type { Evidence } from '../../../parent/config/imported-config.js';
import { runnersInScript } from '../../common/config/script-names.js';

type Manifest = Record<string, unknown>;

const CONFIGURATION_NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'json'].map((type) => `jest.config.${type}`);

/** The packages that are Jest's command. */
export const COMMANDS: string[] = ['jest', 'jest-cli'];
/** Those that are of no use without Jest, and are numbered like it. */
export const COMPANIONS: string[] = ['@jest/globals', 'babel-jest', 'ts-jest', '@types/jest'];

/** The configuration files in a folder. */
export function configurationsIn(folder: string): string[] {
  return CONFIGURATION_NAMES.map((name) => join(folder, name)).filter(existsSync);
}

/** The first of these packages that a package.json depends on, with the range that it asks for. */
export function dependencyOn(names: string[], manifest: Manifest): { name: string; range: string } | undefined {
  const all = { ...(manifest.dependencies as object), ...(manifest.devDependencies as object) } as Manifest;
  const name = names.find((candidate) => Object.hasOwn(all, candidate));
  return name === undefined ? undefined : { name, range: String(all[name]) };
}

/** The contents of every package.json from a folder upwards. */
export function manifestsAbove(folder: string): Manifest[] {
  const found = nearestPackage(folder);
  if (!found) return [];
  const outer = dirname(dirname(found.file));
  return [found.contents, ...(outer === dirname(found.file) ? [] : manifestsAbove(outer))];
}

export function detectJest(root: string, manifest: Manifest): Evidence | undefined {
  if (runnersInScript(manifest).includes('jest')) return { kind: 'script', text: 'the test script' };
  const [file] = configurationsIn(root);
  if (file || manifest.jest) return { kind: 'configuration', text: file ? basename(file) : '"jest" in package.json' };
  const dependency = dependencyOn([...COMMANDS, ...COMPANIONS, 'react-scripts'], manifest);
  return dependency && { kind: 'dependency', text: `the dependency on ${dependency.name}` };
}
