// The settings of one package: the flags, over its own keys, over the root's keys, over another runner's configuration.

import { resolve } from 'node:path';
import { type FlagName, type FlagValues, flagsWith } from '../config/flags.js';
import { importsOf } from '../config/set-up-files.js';
import { readSettings, type Settings } from '../config/settings.js';
import { isWithin } from './folders.js';
import type { Config, Package } from './workspace.js';

const PER_RUN = flagsWith(({ scope }) => scope === 'run');
const PER_PACKAGE = flagsWith(({ scope }) => scope === 'package');

function without(values: FlagValues, names: FlagName[]): FlagValues {
  return Object.fromEntries(Object.entries(values).filter(([name]) => !names.includes(name as FlagName)));
}

/** The settings of the package at `home`, in the workspace of `root`. */
export function inherit(root: Settings, home: string): Settings {
  const { command, workingFolder } = root;
  // The root's number of jobs is the size of the pool, and lifts no package's own limit.
  const flags = without(root.flags, ['jobs']);
  const operands = root.operands.map((path) => resolve(workingFolder, path)).filter((path) => isWithin(path, home));
  const own = readSettings({ command, flags, operands, workingFolder, root: home }).stored;
  const imports = [...importsOf({ ...root, flags: {} }), ...(own.import ?? [])];
  const stored = { ...without(root.stored, PER_PACKAGE), ...own, ...(imports.length > 0 && { import: imports }) };
  const folderOf = (name: FlagName): string => (name in flags ? workingFolder : home);
  return { ...stored, ...flags, command, flags, operands, workingFolder, root: home, isTop: false, stored, folderOf };
}

/** A package's settings, laid over those of another runner's configuration. */
export function settingsOf({ settings }: Package, config: Config | undefined): Settings {
  const pattern = settings['test-name-pattern'];
  const imported = config && { ...config.imported, dialect: config.runner };
  return { ...(pattern && { grep: pattern }), ...imported?.flags, ...settings, imported };
}

/** Gives a package the root's value of all that exists once for a run. `unused` are its own that this sets aside. */
export function withinRun(settings: Settings, run: Settings): { settings: Settings; unused: FlagName[] } {
  const differs = (key: FlagName): boolean =>
    !!settings[key] && JSON.stringify(settings[key]) !== JSON.stringify(run[key]);
  // Once the root takes coverage, a package is held to its own minimum.
  const isMet = (key: FlagName): boolean => key.startsWith('coverage') && !!(run.coverage ?? run['coverage-min']);
  return {
    settings: { ...settings, ...Object.fromEntries(PER_RUN.map((key) => [key, run[key]])) },
    unused: PER_RUN.filter((key) => !(key in run.flags) && differs(key) && !isMet(key)),
  };
}
