// Mocha's flags, from its lib/cli/run-option-metadata.js. Each is also a key of its configuration.
import { existsSync } from 'node:fs';
import type { CommandLine, RunnerFlag } from '../../common/config/command-line.js';

type Claims = NonNullable<RunnerFlag['claims']>;

const SWITCHES =
  'allow-uncaught check-leaks clear-screen delay diff dry-run exit fail-hook-affected-tests fail-zero forbid-only forbid-pending full-trace growl inline-diffs list-interfaces list-reporters pass-on-failing-test-suite posix-exit-codes recursive';
/** The reporters of Mocha's that we have under no such name. A path is taken for a reporter of ours. */
const isMochaReporter: Claims = (value = '', { word }) =>
  word === '-R' || !/^(pretty|dot|html|tap|junit|json|csv|github)(=|$)|^[./\\]|\.[cm]?[jt]s(=|$)/.test(value);

/** Our `-f`, `-u` and `--globals` take no value, so a word after them is a path. */
const isNoPath = (value: string | undefined): boolean =>
  value !== undefined && !/\*/.test(value) && !existsSync(value.replace(/(:\d+)+$/, ''));
/** Our `-t` takes a pattern. */
const isDuration: Claims = (value = '', { word }) => word.startsWith('-t') && /^[\d.]+ *(ms|s|m|h)?$/.test(value);
/** Our `--grep` cannot be inverted, and takes no /pattern/flags. */
const needsMochaGrep: Claims = (value = '', { words }) =>
  /^\/.*\/[gimy]*$/.test(value) || words.some((word) => /^(-i|--invert)$/.test(word));

// biome-ignore format: one flag to a line
const FLAGS: Record<string, RunnerFlag> = {
  ...Object.fromEntries(SWITCHES.split(' ').map((name) => [name, {}])),
  'async-only': { aliases: ['A'] },
  bail: { aliases: ['b'] },
  color: { aliases: ['c', 'colors'] },
  config: { takes: 'text' },
  extension: { takes: 'list' },
  fgrep: { takes: 'text', aliases: ['f'], claims: isNoPath },
  file: { takes: 'list' },
  global: { takes: 'list', aliases: ['globals'], claims: isNoPath },
  grep: { takes: 'text', aliases: ['g'], claims: needsMochaGrep },
  ignore: { takes: 'list', aliases: ['exclude'] },
  invert: { aliases: ['i'], claims: () => true },
  jobs: { takes: 'number', aliases: ['j'] },
  'no-colors': { aliases: ['C'] },
  'node-option': { takes: 'list', aliases: ['n'] },
  opts: { takes: 'text' },
  package: { takes: 'text' },
  parallel: { aliases: ['p'] },
  reporter: { takes: 'text', aliases: ['R'], claims: isMochaReporter },
  'reporter-option': { takes: 'list', aliases: ['O', 'reporter-options'] },
  require: { takes: 'list', aliases: ['r', 'compilers'] },
  retries: { takes: 'number' },
  slow: { takes: 'text', aliases: ['s'] },
  sort: { aliases: ['S'] },
  spec: { takes: 'list' },
  timeout: { takes: 'text', aliases: ['t', 'timeouts'], claims: isDuration },
  ui: { takes: 'text', aliases: ['u'], claims: isNoPath },
  watch: { aliases: ['w'] },
  'watch-files': { takes: 'list' },
  'watch-ignore': { takes: 'list' },
};

export const COMMAND_LINE: CommandLine = {
  runner: 'mocha',
  title: 'Mocha',
  flags: FLAGS,
  takesNodeFlags: true,
  allowsUnknown: true,
};
