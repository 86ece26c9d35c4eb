import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Evidence } from '../../../parent/config/imported-config.js';
import { runnersInScript } from '../../common/config/script-names.js';

/** In the order in which Mocha looks for them. */
const CONFIGURATION_NAMES = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map((type) => `.mocharc.${type}`);

/** The configuration file in a folder. */
export function configurationIn(folder: string): string | undefined {
  return CONFIGURATION_NAMES.map((name) => join(folder, name)).find(existsSync);
}

/** The version of Mocha that a package.json asks for. */
export function wantedVersion(manifest: Record<string, unknown>): string | undefined {
  const { dependencies, devDependencies } = manifest as Record<string, Record<string, string> | undefined>;
  return devDependencies?.mocha ?? dependencies?.mocha;
}

export function detectMocha(root: string, manifest: Record<string, unknown>): Evidence | undefined {
  if (runnersInScript(manifest).includes('mocha')) return { kind: 'script', text: 'the test script' };
  const file = configurationIn(root);
  if (file || manifest.mocha) return { kind: 'configuration', text: file ? basename(file) : '"mocha" in package.json' };
  return wantedVersion(manifest) ? { kind: 'dependency', text: 'the dependency on mocha' } : undefined;
}
