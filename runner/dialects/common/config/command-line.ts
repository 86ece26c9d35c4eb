// Reads another runner's command line by that runner's table of flags.
import { UsageError } from '../../../../compiler/project/usage-error.js';
import { suggestion } from '../../../parent/config/suggest.js';
import { isNodeFlag, takeNodeFlag } from './node-flags.js';
import type { RunnerName } from './script-names.js';

export interface RunnerFlag {
  /**
   * Without this the flag is a switch. `optional` takes the next word unless that is a flag. `list` may be repeated,
   * with one word each time. `words` may be repeated too, and takes every word up to the next flag.
   */
  takes?: 'text' | 'number' | 'optional' | 'list' | 'words';
  aliases?: readonly string[];
  /** Any `--name.key` is accepted as well, and takes an optional value. */
  hasSubkeys?: true;
  /** For a flag that we have too: whether it is the runner's when it is typed after `everycheck` with this value. */
  claims?(value: string | undefined, typed: { word: string; words: string[] }): boolean;
}

export interface CommandLine {
  runner: RunnerName;
  /** The runner's name in messages. */
  title: string;
  flags: Record<string, RunnerFlag>;
  /** The runner passes Node's own flags on to Node. */
  takesNodeFlags?: true;
  /** The runner does not mind a flag that it does not know, so in a script that is an option like any other. */
  allowsUnknown?: true;
}

export interface ParsedWords {
  /** By the names in the table. A subkey stays in the name, as in `coverage.provider`. */
  options: Record<string, unknown>;
  operands: string[];
  nodeFlags: string[];
}

const FLAG = /^--?(?!\d)([^=]+)(?:=(.*))?$/s;

/** One spelling for camelCase and kebab-case. The case of a single letter matters. */
const plain = (name: string): string => (name.length > 1 ? name.replaceAll('-', '').toLowerCase() : name);

/** The row for a flag as it is written, without its leading hyphens. */
export function rowOf(written: string, { flags }: CommandLine): [name: string, flag: RunnerFlag] | undefined {
  const rows = Object.entries(flags);
  const find = (text: string) =>
    rows.find(([name, { aliases = [] }]) => [name, ...aliases].some((own) => plain(own) === plain(text)));
  const [head = '', ...subkeys] = written.split('.');
  const parent = subkeys.length > 0 ? find(head) : undefined;
  return find(written) ?? (parent?.[1].hasSubkeys && [[parent[0], ...subkeys].join('.'), { takes: 'optional' }]);
}

export interface FlagAt {
  name: string;
  flag: RunnerFlag;
  /** Booleans for a switch or a negation. Empty where a value is missing. */
  values: (string | boolean)[];
  /** How many words it spans. */
  length: number;
}

/** The flag that `words` begin with, if the table has it. */
export function flagAt([word = '', ...rest]: string[], table: CommandLine): FlagAt | undefined {
  const [, written = '', joined] = FLAG.exec(word) ?? [];
  const row = rowOf(written, table);
  if (!row) {
    const negated = written.startsWith('no-') ? rowOf(written.slice(3), table) : undefined;
    return negated && { name: negated[0], flag: negated[1], values: [false], length: 1 };
  }
  const [name, flag] = row;
  const end = rest.findIndex((next) => FLAG.test(next));
  const following = end < 0 ? rest : rest.slice(0, end);
  const wanted = flag.takes === 'words' ? following : joined === undefined ? following.slice(0, 1) : [];
  const taken = flag.takes ? wanted : wanted.filter((next) => /^(true|false)$/.test(next));
  const texts = joined === undefined ? taken : [joined, ...taken];
  const length = 1 + taken.length;
  if (flag.takes && flag.takes !== 'optional') return { name, flag, values: texts, length };
  const [text = 'true'] = texts;
  return { name, flag, values: [text === 'true' || (text !== 'false' && (flag.takes ? text : true))], length };
}

/** Splits `-abc` into its letters, where each is a flag of the table. */
export function ungrouped(word: string, table: CommandLine): string[] {
  const letters = /^-[a-z]{2,}$/i.test(word) && !rowOf(word.slice(1), table) ? [...word.slice(1)] : [];
  return letters.length > 0 && letters.every((letter) => rowOf(letter, table))
    ? letters.map((letter) => `-${letter}`)
    : [word];
}

function storedValue({ name, flag, values }: FlagAt, before: unknown, { title }: CommandLine): unknown {
  const [value] = values;
  if (value === undefined) throw new UsageError(`${title}'s flag --${name} needs a value`);
  if (value === false) return value;
  const isRepeatedSubkey = name.includes('.') && flag.takes === 'optional' && before && value !== true;
  if (flag.takes === 'list' || flag.takes === 'words' || isRepeatedSubkey) return [before || [], values].flat();
  if (flag.takes !== 'number') return value;
  if (Number.isNaN(Number(value))) throw new UsageError(`${title}'s flag --${name} must be a number, not "${value}"`);
  return Number(value);
}

/** Reads the words after the runner's name. Throws for a flag that the runner would not accept. */
export function parseWords(words: string[], table: CommandLine): ParsedWords {
  const { options, operands, nodeFlags }: ParsedWords = { options: {}, operands: [], nodeFlags: [] };
  const rest = words.flatMap((word) => ungrouped(word, table));
  for (let [word] = rest; word !== undefined; [word] = rest) {
    const found = flagAt(rest, table);
    const [, name, joined] = FLAG.exec(word) ?? [];
    if (word === '--') operands.push(...rest.splice(0).slice(1));
    else if (name === undefined) operands.push(...rest.splice(0, 1));
    else if (found) {
      options[found.name] = storedValue(found, options[found.name], table);
      rest.splice(0, found.length);
    } else if (table.takesNodeFlags && isNodeFlag(word)) nodeFlags.push(takeNodeFlag(rest));
    else if (table.allowsUnknown) {
      rest.shift();
      options[name] = joined ?? (rest[0] === undefined || FLAG.test(rest[0]) ? true : rest.shift());
    } else {
      const known = Object.keys(table.flags).map((own) => `--${own}`);
      throw new UsageError(`--${name} is no flag of ${table.title}'s${suggestion(`--${name}`, known)}`);
    }
  }
  return { options, operands, nodeFlags };
}
