import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { textOf } from '../../../../compiler/project/read-text.js';
import type { Evidence } from '../../../parent/config/imported-config.js';
import { runnersInScript } from '../../common/config/script-names.js';

const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];

/** The first file in a folder with one of these names, as a script. */
export function scriptIn(folder: string, ...stems: string[]): string | undefined {
  return stems.flatMap((stem) => EXTENSIONS.map((type) => join(folder, `${stem}.${type}`))).find(existsSync);
}

/** The version of Vitest that a package asks for, or else the workspace around it. */
export function wantedVersion(folder: string, isAround = false): string | undefined {
  const found = nearestPackage(folder);
  if (!found) return undefined;
  const own = dirname(found.file);
  const { dependencies, devDependencies, workspaces } = found.contents as Record<
    string,
    Record<string, string> | undefined
  >;
  const counts = !isAround || workspaces || existsSync(join(own, 'pnpm-workspace.yaml'));
  const version = counts ? (devDependencies?.vitest ?? dependencies?.vitest) : undefined;
  return version ?? (dirname(own) === own ? undefined : wantedVersion(dirname(own), true));
}

/** The file that lists the projects before Vitest 4, if there is one. */
export function workspaceFileIn(folder: string): string | undefined {
  const stems = ['vitest.workspace', 'vitest.projects'];
  return scriptIn(folder, ...stems) ?? stems.map((stem) => join(folder, `${stem}.json`)).find(existsSync);
}

/** What shows that a package uses Vitest. A configuration of Vite alone does not: it needs a `test` key too. */
export function detectVitest(root: string, manifest: Record<string, unknown>): Evidence | undefined {
  if (runnersInScript(manifest).includes('vitest')) return { kind: 'script', text: 'the test script' };
  const isDependency = wantedVersion(root) !== undefined;
  const vite = scriptIn(root, 'vite.config');
  const isShared = vite && (isDependency || /\btest["']?\s*[:,}]/.test(textOf(vite)));
  const file = scriptIn(root, 'vitest.config') ?? workspaceFileIn(root) ?? (isShared && vite);
  if (file) return { kind: 'configuration', text: basename(file) };
  return isDependency ? { kind: 'dependency', text: 'the dependency on vitest' } : undefined;
}
