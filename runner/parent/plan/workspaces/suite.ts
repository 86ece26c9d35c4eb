// The settings of a command, with those of its dialect and its workspace. Only this file is loaded in every run.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { nearestPackage } from '../../../../compiler/project/package.js';
import type { Arguments } from '../../config/arguments.js';
import type { FlagValues } from '../../config/flags.js';
import { globalSetupsOf } from '../../config/set-up-files.js';
import { readSettings, type Settings } from '../../config/settings.js';
import { withDialect } from '../import-config.js';

const loadWorkspaces = lazily<typeof import('./read.js')>(bundlePath('workspaces'));

function mayBeWorkspace({ root, imported, project }: Settings): boolean {
  const isListed = !!(project || imported?.projects || nearestPackage(root)?.contents.workspaces);
  return isListed || existsSync(join(root, 'pnpm-workspace.yaml'));
}

/** Reads all that says how a command is to run. */
export async function readSuite(given: Arguments): Promise<Settings> {
  const own = readSettings(given);
  const variables = { ...process.env };
  const settings = await withDialect(own);
  return given.command === 'test' && mayBeWorkspace(settings)
    ? loadWorkspaces().withWorkspace(settings, own, variables)
    : settings;
}

/** The settings as if these flags had been typed too, which then hold in every project. */
export function withFlags(settings: Settings, flags: FlagValues): Settings {
  const { workspace } = settings;
  const projects = workspace?.projects.map((project) => ({ ...project, settings: withFlags(project.settings, flags) }));
  return {
    ...settings,
    ...flags,
    flags: { ...settings.flags, ...flags },
    workspace: workspace && Object.assign(Object.create(workspace), { projects }),
  };
}

/** The configurations and global set-ups of all projects: the files that no worker says it has loaded. */
export function sourcesOf(settings: Settings): string[] {
  return [
    ...(settings.imported?.sources ?? []),
    ...globalSetupsOf(settings).flatMap(({ steps }) => steps.map(({ file }) => file)),
    ...(settings.workspace?.projects ?? []).flatMap((project) => sourcesOf(project.settings)),
  ];
}
