// The modules that prepare the tests. Those of another runner's configuration, package.json and the flags add up.
import { join, resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { resolveModule } from '../../../compiler/project/resolve.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { GlobalSetup } from './imported-config.js';
import type { Settings } from './settings.js';

function modulesOf(
  flag: 'import' | 'global-setup',
  { imported, stored, flags, root, workingFolder }: Settings,
): string[] {
  const find = (specifier: string, folder: string): string => {
    const importer = join(folder, 'package.json');
    const file =
      (specifier.startsWith('.') ? undefined : resolveModule(specifier, importer, 'import')) ??
      resolveModule(resolve(folder, specifier), importer, 'import');
    if (!file) throw new UsageError(`--${flag} cannot find ${specifier}`);
    return file;
  };
  const files = [
    ...(imported?.flags[flag] ?? []),
    ...(stored[flag] ?? []).map((specifier) => find(specifier, root)),
    ...(flags[flag] ?? []).map((specifier) => find(specifier, workingFolder)),
  ];
  return [...new Set(files)];
}

/** The modules to load before each test file. */
export function importsOf(settings: Settings): string[] {
  return modulesOf('import', settings);
}

/** The modules of `--global-setup`. */
export function ownSetupsOf(settings: Settings): GlobalSetup[] {
  return modulesOf('global-setup', settings).map((file) => ({
    name: `--global-setup ${relativePath(settings.root, file)}`,
    steps: [{ file, setup: 'default', returnsTeardown: true }],
  }));
}

/** What is to run once, around all the files. */
function globalSetupsOf(settings: Settings): GlobalSetup[] {
  return [...(settings.imported?.globalSetups ?? []), ...ownSetupsOf(settings)];
}

/** The files of both kinds. */
export function setUpFilesOf(settings: Settings): string[] {
  return [...importsOf(settings), ...globalSetupsOf(settings).flatMap(({ steps }) => steps.map(({ file }) => file))];
}
