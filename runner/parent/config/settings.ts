// Joins the flags with the settings under "everycheck" in package.json.
import { dirname, join } from 'node:path';
import { nearestPackage } from '../../../compiler/project/package.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Arguments } from './arguments.js';
import { FLAGS, type Flag, type FlagName, type FlagValues, flagsOf, validate } from './flags.js';
import type { ImportedConfig } from './imported-config.js';
import { suggestion } from './suggest.js';

/** What a client asks for. */
export interface Request extends Arguments {
  /** The real path of the folder that typed paths count from. */
  workingFolder: string;
  /** The root, where it is not to be looked for. */
  root?: string | undefined;
}

export interface Settings extends FlagValues, Arguments {
  workingFolder: string;
  /** False for a package of the workspace that the run was started for. */
  isTop: boolean;
  /** The folder of the nearest package.json, or else the working directory. */
  root: string;
  /** What package.json alone says. */
  stored: FlagValues;
  /** What another runner's configuration says, in a project of that runner. */
  imported?: ImportedConfig & { dialect: string };
  /** The folder that the paths in a setting count from: where it was typed, or where it is stored. */
  folderOf(name: FlagName): string;
}

const KEYS = Object.keys(FLAGS).filter((name) => name !== 'help' && name !== 'version');

/** Reads the keys under `"everycheck"`, or the like. `place` says where they stand. */
export function readKeys(stored: unknown, place: string): FlagValues {
  if (stored === undefined) return {};
  if (typeof stored !== 'object' || stored === null || Array.isArray(stored)) {
    throw new UsageError(`${place} must be an object of settings`);
  }
  const values: Record<string, unknown> = {};
  for (const [key, given] of Object.entries(stored)) {
    if (given === undefined) continue;
    const isCache = key === 'cache';
    const name = isCache ? 'no-cache' : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (!KEYS.includes(name)) {
      throw new UsageError(`unknown setting "${key}" under ${place}${suggestion(name, KEYS)}`);
    }
    const flag: Flag = FLAGS[name as FlagName];
    const items = flag.isRepeatable ? [given].flat() : [given];
    const wanted = items
      .map((item) => (flag.isSwitchFor && typeof item === 'boolean' ? undefined : validate(flag, item)))
      .find(Boolean);
    if (wanted)
      throw new UsageError(`the setting "${key}" under ${place} must be ${wanted}, not ${JSON.stringify(given)}`);
    values[name] = flag.isRepeatable ? items : isCache ? !given : given;
  }
  return values;
}

/** The contents of the package.json in this very folder. */
export function manifestIn(folder: string): Record<string, unknown> {
  const found = nearestPackage(folder);
  return found && dirname(found.file) === folder ? found.contents : {};
}

export function readSettings(given: Request): Settings {
  const { command, flags, operands, runnerWords, workingFolder } = given;
  const root = given.root ?? dirname(nearestPackage(workingFolder)?.file ?? join(workingFolder, 'package.json'));
  const stored = Object.fromEntries(
    Object.entries(readKeys(manifestIn(root).everycheck, `"everycheck" in ${join(root, 'package.json')}`)).filter(
      ([name, value]) =>
        flagsOf(command).some(([own, flag]) => own === name && (flag.isRepeatable || !validate(flag, value))),
    ),
  );
  // Whichever of the two was typed wins over the other in package.json.
  const volume = flags.verbose ? { quiet: false } : flags.quiet ? { verbose: false } : {};
  return {
    ...stored,
    ...flags,
    ...volume,
    ...{ command, flags, operands, runnerWords, workingFolder },
    isTop: true,
    root,
    stored,
    folderOf: (name) => (name in flags ? workingFolder : root),
  };
}
