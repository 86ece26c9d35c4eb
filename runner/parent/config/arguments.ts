import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { nearestPackage } from '../../../compiler/project/package.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { runnersOf } from '../../dialects/common/config/runners-of.js';
import type { RunnerName } from '../../dialects/common/config/script-names.js';
import { withoutAliases } from './aliases.js';
import { type Command, FLAGS, type Flag, type FlagValues, flagsOf, validate } from './flags.js';
import { suggestion } from './suggest.js';

export const SUBCOMMANDS: readonly string[] = ['run', 'build', 'bench', 'merge', 'mutate'];

export interface Arguments {
  command: Command;
  flags: FlagValues;
  operands: string[];
  /** The typed flags that are another runner's, for the reader of its configuration. */
  runnerWords?: { runner: RunnerName; words: string[] } | undefined;
}

const loadRunnerFlags = lazily<typeof import('../../dialects/common/config/command-lines.js')>(
  bundlePath('runner-flags'),
);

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

function parseOwn(command: Command, words: string[]): Arguments {
  const known = new Map<string, Flag>(flagsOf(command));
  const args = command === 'test' ? withoutAliases(words, (name) => known.has(name)) : words;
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

function attempt(words: string[]): Arguments | undefined {
  try {
    return parseOwn('test', words);
  } catch {
    return undefined;
  }
}

/** How many of the first words are one flag of ours, with a value that suits it. */
function ownLength([word = '', next]: string[]): number {
  const pair = next === undefined ? undefined : attempt([word, next]);
  if (!attempt([word])) return pair ? 2 : 0;
  return pair?.operands.length === 0 && !next?.startsWith('-') ? 2 : 1;
}

/** Gives the words that are not ours to the first of the project's runners that knows them all. */
function parseTests(words: string[]): Arguments {
  if (!words.some((word) => word.startsWith('-'))) return parseOwn('test', words);
  const found = nearestPackage(process.cwd());
  const splits = runnersOf(found ? dirname(found.file) : process.cwd(), found?.contents ?? {}, words).map((runner) => ({
    runner,
    ...loadRunnerFlags().separateWords(words, runner, ownLength),
  }));
  const split = splits.find(({ own }) => attempt(own)) ?? splits[0];
  if (!split?.theirs.length) return parseOwn('test', words);
  return { ...parseOwn('test', split.own), runnerWords: { runner: split.runner, words: split.theirs } };
}

export function parseArguments(words: string[]): Arguments {
  if (SUBCOMMANDS.includes(words[0] as string)) return parseOwn(words[0] as Command, words.slice(1));
  const others = words.filter((word) => !/^--find-?related-?tests$/i.test(word));
  const given = parseTests(others);
  // Vitest's commands, which may also come after a flag.
  const [first = '', ...rest] = given.operands;
  const verb = /^(run|watch|related)$/.test(first) && !existsSync(first) ? first : undefined;
  const operands = verb ? rest : given.operands;
  if (verb !== 'related' && others.length === words.length)
    return { ...given, operands, flags: verb === 'watch' ? { watch: true, ...given.flags } : given.flags };
  if (operands.length === 0) throw new UsageError(`${verb ?? '--findRelatedTests'} needs the source files to look for`);
  return { ...given, operands: [], flags: { ...given.flags, related: [...(given.flags.related ?? []), ...operands] } };
}
