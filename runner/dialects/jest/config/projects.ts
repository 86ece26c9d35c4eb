// The entries of `projects` (jest-config/src/index.ts).
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isFolder, isWithin } from '../../../parent/plan/folders.js';
import { search } from '../../../parent/plan/globs.js';
import { withRootDir } from '../find-module.js';
import { type Context, complete, type Found, findConfiguration, type Loaded } from './configuration.js';
import { type Completed, invalid } from './options.js';

/** The folders and configuration files that an entry of `projects` names. */
function pathsOf(entry: string, rootDir: string, cwd: string): string[] {
  const base = entry.startsWith('<rootDir>') ? rootDir : cwd;
  const pattern = entry.replace(/^<rootDir>\/?/, './').replace(/(?<=..)\/$/, '');
  if (existsSync(resolve(base, pattern))) return [resolve(base, pattern)];
  const { files, isMatch } = search(pattern, base, { root: base, isExcluded: () => false });
  const withFolders = (path: string): string[] => (isWithin(path, base) ? [path, ...withFolders(dirname(path))] : []);
  const paths = [...new Set(files.flatMap(withFolders))].filter(isMatch).sort();
  if (paths.length === 0) invalid('projects', `names ${entry}, which cannot be found`);
  return paths.filter((path) => isFolder(path) || /\.([cm]?[jt]s|json)$/.test(path));
}

/** `folder` holds the root's configuration. */
export async function loadProjects(root: Completed, folder: string, context: Context): Promise<Loaded[]> {
  const cwd = context.settings.root;
  const found: Found[] = [];
  for (const entry of root.projects ?? []) {
    if (typeof entry === 'string') {
      for (const path of pathsOf(entry, root.rootDir, cwd)) found.push(await findConfiguration(path, context));
    } else {
      // A relative `rootDir` counts from where Jest is started, and not from the file that it is written in.
      const rootDir = withRootDir((entry.rootDir as string | undefined) ?? '<rootDir>', folder);
      found.push({ given: { ...entry, rootDir }, folder: cwd, sources: [] });
    }
  }
  const loaded: Loaded[] = [];
  for (const one of found) loaded.push(await complete(one, context));
  return loaded;
}

export function nameOf({ displayName }: Completed): string | undefined {
  return typeof displayName === 'object' ? displayName.name : displayName;
}

export function isSelected(project: Completed, { selectProjects, ignoreProjects }: Completed): boolean {
  const name = nameOf(project) ?? '';
  return (selectProjects?.includes(name) ?? true) && !ignoreProjects?.includes(name);
}
