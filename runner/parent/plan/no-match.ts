import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { SUBCOMMANDS } from '../config/arguments.js';
import { flagsOf } from '../config/flags.js';
import type { Settings } from '../config/settings.js';
import { suggestion } from '../config/suggest.js';
import { foldersBetween, isTestName } from './folders.js';

function hintFor(operand: string, { flags, command, workingFolder: top }: Settings, scripts: string[]): string {
  if (SUBCOMMANDS.includes(operand)) return '; a command comes before its flags';
  if (flagsOf(command).some(([name]) => name === operand)) return `; did you mean --${operand}?`;
  const mayBeValue = /^\d+$/.test(operand) ? flags.bail === true || flags.shuffle === true : flags.changed === true;
  if (mayBeValue) return '; a value for --bail, --shuffle or --changed is joined on with =';
  const paths = [
    ...scripts.filter(isTestName),
    ...new Set(scripts.flatMap((file) => foldersBetween(top, file))),
    ...scripts,
  ];
  const typed = relativePath(top, resolve(top, operand.replace(/(:\d+)+$/, '')));
  if (operand === 'test') return '; tests are run with no command';
  return suggestion(typed, [...SUBCOMMANDS, ...paths.map((path) => relativePath(top, path))]);
}

/** The error for an operand that is no path and matches none of the `scripts`, with what may have been meant. */
export function nothingMatches(operand: string, settings: Settings, scripts: string[]): UsageError {
  return new UsageError(`nothing matches ${operand}${hintFor(operand, settings, scripts)}`);
}
