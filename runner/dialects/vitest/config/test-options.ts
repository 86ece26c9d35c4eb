import type { Configuration } from './defaults.js';
import { releaseOf } from './release.js';
import { resolveProject } from './resolve-project.js';
import { sourceAt } from './sources.js';
import { runnerVariables } from './variables.js';

/** The options under `test` of a configuration, with its functions and objects, for a process that calls reporters. */
export async function loadTestOptions(file: string, root: string): Promise<Configuration> {
  Object.assign(process.env, runnerVariables());
  const source = await sourceAt({ folder: root, file, mode: 'test', release: releaseOf(root) }, { root });
  return (await resolveProject(source, root, root, {})).test;
}
