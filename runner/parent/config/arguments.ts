import { parseArgs } from 'node:util';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { withoutAliases } from './aliases.js';
import { type Command, FLAGS, type Flag, type FlagValues, flagsOf, validate } from './flags.js';
import { suggestion } from './suggest.js';

export const SUBCOMMANDS: readonly string[] = ['run', 'build', 'bench', 'merge', 'mutate'];

export interface Arguments {
  command: Command;
  flags: FlagValues;
  operands: string[];
}

/** What takes the place of flags that users bring along from other runners. */
const REPLACEMENTS = new Map<string, string>([
  ['require', '--import'],
  ['recursive', "a glob such as 'test/**/*.js', or the key in .mocharc.json"],
  ...['ui', 'spec', 'extension', 'file', 'fgrep', 'invert'].map((key) => [key, 'that key in .mocharc.json'] as const),
  ['ignore', '--exclude'],
  ['testPathIgnorePatterns', '--exclude'],
  ['json', '--reporter json'],
  ['outputFile', '--reporter NAME=FILE'],
  ['reporters', '--reporter'],
  ['listTests', '--list'],
  ['findRelatedTests', '--changed'],
]);

function unknownFlag(rawName: string, name: string, command: Command): UsageError {
  if (command === 'test' && REPLACEMENTS.has(name))
    return new UsageError(`unknown flag ${rawName}; use ${REPLACEMENTS.get(name)}`);
  const { commands } = Object.hasOwn(FLAGS, name) ? (FLAGS[name as keyof typeof FLAGS] as Flag) : { commands: [] };
  const [owner] = commands;
  if (owner)
    return new UsageError(
      `${rawName} is a flag of "everycheck${owner === 'test' ? '' : ` ${owner}`}", not of this command`,
    );
  const known = flagsOf(command).map(([other]) => `--${other}`);
  return new UsageError(`unknown flag ${rawName}${suggestion(rawName, known) || '; see everycheck --help'}`);
}

function readValue(rawName: string, flag: Flag, text: string | undefined, isJoined: boolean | undefined): unknown {
  if (!flag.value || (flag.isOptional && (text === undefined || text === 'false'))) {
    // A switch that package.json turns on can be turned off with =false.
    if (text === undefined || text === 'true' || text === 'false') return text !== 'false';
    throw new UsageError(`${rawName} takes no value`);
  }
  if (text === undefined || text === '' || (!isJoined && text.startsWith('--'))) {
    throw new UsageError(`${rawName} needs a value: ${rawName} ${flag.value}`);
  }
  const value = flag.range && text.trim() !== '' ? Number(text) : text;
  const wanted = validate(flag, value);
  if (wanted) throw new UsageError(`${rawName} must be ${wanted}, not "${text}"`);
  return value;
}

export function parseArguments(words: string[]): Arguments {
  const isSubcommand = SUBCOMMANDS.includes(words[0] as string);
  const command = isSubcommand ? (words[0] as Command) : 'test';
  const known = new Map<string, Flag>(flagsOf(command));
  const args = isSubcommand ? words.slice(1) : withoutAliases(words, (name) => known.has(name));
  const options = Object.fromEntries(
    [...known].map(([name, { value, isOptional, short }]) => [
      name,
      { type: value && !isOptional ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  const flags: Record<string, unknown> = {};
  const operands: string[] = [];
  for (const token of args.length > 0 ? parseArgs({ args, options, strict: false, tokens: true }).tokens : []) {
    if (token.kind === 'positional') {
      // All that follows a program's name is the program's.
      if (command === 'run') return { command, flags, operands: args.slice(token.index) };
      operands.push(token.value);
    } else if (token.kind === 'option') {
      const flag = known.get(token.name);
      if (!flag) throw unknownFlag(token.rawName, token.name, command);
      const value = readValue(token.rawName, flag, token.value, token.inlineValue);
      flags[token.name] = flag.isRepeatable ? [...((flags[token.name] as unknown[] | undefined) ?? []), value] : value;
    }
  }
  return { command, flags, operands };
}
