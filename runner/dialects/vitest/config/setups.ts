// What runs beside a project's tests, each in a process of its own: the server and `globalSetup`.
import { bundlePath } from '../../../../compiler/installation.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import type { GlobalSetup } from '../../../parent/config/imported-config.js';
import type { ServerSetup, VitestOptions } from '../options.js';
import type { SetupFiles } from '../setup/global-setup.js';
import type { ResolvedProject } from './resolve-project.js';
import { modulesOf } from './translate.js';

const stepsOf = (setup: string, given: unknown): GlobalSetup['steps'] => [
  { file: bundlePath('vitest-setup'), setup, arguments: [given], returnsTeardown: true },
];

export function serverSetupOf(setup: ServerSetup): GlobalSetup {
  return { name: "the project's Vite", steps: stepsOf('serve', setup) };
}

export function globalSetupOf(project: ResolvedProject, options: VitestOptions): GlobalSetup[] {
  const files = modulesOf(project, 'globalSetup');
  const { root, name, config, aliases } = options;
  const given: SetupFiles = { files, root, name, config, aliases };
  const title = `globalSetup ${files.map((file) => relativePath(root, file))}`;
  return files.length > 0 ? [{ name: title, steps: stepsOf('runGlobalSetups', given) }] : [];
}
