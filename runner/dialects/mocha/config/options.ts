// Mocha's options under their full names, joined from all the places that give them.
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { rowOf } from '../../common/config/command-line.js';
import type { KeyTable } from '../../common/config/keys.js';
import { isNodeFlag } from '../../common/config/node-flags.js';
import { COMMAND_LINE } from './command-line.js';

export const KEYS: KeyTable = {
  used: `async-only bail check-leaks config delay dry-run exit extension fail-hook-affected-tests fail-zero fgrep file
    forbid-only forbid-pending global grep ignore invert jobs node-option opts package parallel
    pass-on-failing-test-suite recursive require retries slow sort spec timeout ui`.split(/\s+/),
  handedOn: { "the project's Mocha": ['reporter', 'reporter-option'] },
  withoutBearing: {
    'it shapes the report': ['color', 'diff', 'full-trace', 'growl', 'inline-diffs', 'no-colors'],
    'watch mode is ours': ['clear-screen', 'watch', 'watch-files', 'watch-ignore'],
    'it only changes how a failing run ends': ['allow-uncaught', 'posix-exit-codes'],
    'it is for editors': ['$schema'],
  },
  refused: {
    'list-interfaces': 'they are bdd, tdd, qunit and exports',
    'list-reporters': 'see everycheck --help',
  },
};

/** Globs may hold commas. Any other list is split at them. */
const GLOB_LISTS = ['spec', 'ignore'];

function entryOf(key: string, value: unknown): [string, unknown] {
  const [name] = rowOf(key === '_' ? 'spec' : key, COMMAND_LINE) ?? [];
  if (name === undefined && /^no(-|[A-Z])/.test(key) && value === true) return entryOf(key.replace(/^no-?/, ''), false);
  return [name ?? key, value];
}

export class Options {
  /** The values given for each option, the strongest first. */
  private readonly values = new Map<string, unknown[]>();

  /** Adds options that are weaker than those so far. Lists add up. */
  add(given: object): this {
    for (const [name, value] of Object.entries(given).map(([key, own]) => entryOf(key, own))) {
      if (value === undefined || value === null) continue;
      const isList = COMMAND_LINE.flags[name]?.takes === 'list' || !Object.hasOwn(COMMAND_LINE.flags, name);
      const own = isList ? [value].flat() : [value].flat().slice(-1);
      this.values.set(name, [...(this.values.get(name) ?? []), ...own]);
    }
    return this;
  }

  value(name: string): unknown {
    return this.values.get(name)?.[0];
  }

  all(name: string): unknown[] {
    return this.values.get(name) ?? [];
  }

  /** Mocha takes any value but `false` and "false" for on. */
  isOn(name: string): boolean {
    return !!this.value(name) && this.value(name) !== 'false';
  }

  list(name: string): string[] {
    const texts = this.all(name)
      .filter((value) => value !== false)
      .map(String);
    return [...new Set(GLOB_LISTS.includes(name) ? texts : texts.flatMap((text) => text.split(/ *, */)))];
  }

  /** A whole number. `false`, as from `--no-timeout`, is 0. */
  number(name: string, read: (text: string) => number = Number): number | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    const number = value === false ? 0 : read(String(value));
    if (!Number.isNaN(number)) return Math.trunc(number);
    throw new UsageError(`Mocha's option "${name}" must be a number, not ${JSON.stringify(value)}`);
  }

  private isForNode(name: string): boolean {
    return !Object.hasOwn(COMMAND_LINE.flags, name) && (isNodeFlag(`--${name}`) || name.startsWith('v8-'));
  }

  /** The options that Mocha passes on to Node, as flags. */
  nodeFlags(): string[] {
    const spell = (name: string, value: unknown): string =>
      value === true ? name : value === false ? `no-${name}` : `${name}=${value}`;
    const bare = [...this.values].flatMap(([name, values]) =>
      this.isForNode(name) ? values.map((value) => spell(name.replace(/^v8-/, ''), value)) : [],
    );
    return [...this.list('node-option'), ...bare].map((flag) => `--${flag.replace(/^([\w-]+) +/, '$1=')}`);
  }

  /** The other options, each with its strongest value. */
  own(): Record<string, unknown> {
    return Object.fromEntries(
      [...this.values].flatMap(([name, [value]]) => (this.isForNode(name) ? [] : [[name, value]])),
    );
  }
}
