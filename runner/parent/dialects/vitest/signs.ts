import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';

const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];

/** The first file in a folder with one of these names, as a script. */
export function scriptIn(folder: string, ...stems: string[]): string | undefined {
  return stems.flatMap((stem) => EXTENSIONS.map((type) => join(folder, `${stem}.${type}`))).find(existsSync);
}

/** The version of Vitest that a package asks for, or else the workspace around it. */
export function wantedVersion(folder: string): string | undefined {
  const found = nearestPackage(folder);
  if (!found) return undefined;
  const { dependencies, devDependencies } = found.contents as Record<string, Record<string, string> | undefined>;
  const above = dirname(dirname(found.file));
  const isTop = above === dirname(found.file);
  return devDependencies?.vitest ?? dependencies?.vitest ?? (isTop ? undefined : wantedVersion(above));
}

/** The script that runs the tests, if it does so with Vitest. */
export function vitestScriptOf(manifest: Record<string, unknown>): string | undefined {
  return /\bvitest\b[^&|;]*/.exec((manifest.scripts as Record<string, string> | undefined)?.test ?? '')?.[0];
}

/** Whether a project has anything to do with Vitest. */
export function showsVitest(root: string, manifest: Record<string, unknown>): boolean {
  return !!(wantedVersion(root) ?? vitestScriptOf(manifest) ?? scriptIn(root, 'vitest.config', 'vite.config'));
}
