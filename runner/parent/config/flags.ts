// Every flag, once: parsing, settings in package.json and the help text all read this table.

import { ENVIRONMENTS } from '../../protocol/messages.js';

/** The other runners whose projects are read. */
export const DIALECT_NAMES = ['vitest', 'jest', 'mocha'] as const;

export type Command = 'test' | 'bench' | 'merge' | 'run' | 'build' | 'mutate';

export interface Flag {
  help: string;
  commands: readonly Command[];
  /** What stands for its value in the help. Without it the flag is a switch. */
  value?: string;
  /** The value may be left out, and so must be joined on with `=`. */
  isOptional?: true;
  isRepeatable?: true;
  /** Its value is a number in this range. */
  range?: readonly [least: number, most: number];
  isFractional?: true;
  choices?: readonly string[];
  short?: string;
  /** The help only mentions it, among the flags of other runners. */
  isBorrowed?: true;
}

const TEST = ['test'] as const;
const SUITE = ['test', 'bench'] as const;
const REPORT = ['test', 'bench', 'merge'] as const;
const ALL = ['test', 'bench', 'merge', 'run', 'build'] as const;
const from = (least: number) => [least, Number.MAX_SAFE_INTEGER] as const;

// biome-ignore format: one flag to a line
export const FLAGS = {
  grep: { commands: SUITE, value: 'PATTERN', help: 'run the tests whose full name matches' },
  exclude: { commands: SUITE, value: 'GLOB', isRepeatable: true, help: 'leave out these files, in coverage too' },
  project: { commands: TEST, value: 'NAME', isRepeatable: true, help: 'run only this package of a workspace' },
  level: { commands: SUITE, value: 'N', range: from(0), help: 'how deep to test (default 1)' },
  failed: { commands: TEST, help: 'run what failed last time' },
  changed: { commands: TEST, value: 'REF', isOptional: true, help: 'run what changes in git reach (default HEAD)' },
  related: { commands: TEST, value: 'FILE', isRepeatable: true, help: 'run the test files that import this file' },
  shard: { commands: TEST, value: 'I/N', help: 'run one of N parts of the files' },
  shuffle: { commands: TEST, value: 'SEED', isOptional: true, range: from(0), help: 'run in a random order' },
  seed: { commands: TEST, value: 'N', range: from(Number.MIN_SAFE_INTEGER), help: 'fix the inputs of forAll' },
  list: { commands: SUITE, help: 'load the files and name their tests' },
  'allow-only': { commands: SUITE, help: 'allow .only where CI is set' },
  'allow-empty': { commands: REPORT, help: 'pass when there are no tests' },
  jobs: { commands: TEST, value: 'N', range: from(1), short: 'j', help: 'worker processes (default: one for each core)' },
  isolate: { commands: TEST, value: 'MODE', choices: ['modules', 'process'], help: 'modules (default), or a process for each file' },
  share: { commands: SUITE, value: 'PACKAGE', isRepeatable: true, help: 'load this package once for each worker' },
  environment: { commands: SUITE, value: 'NAME', choices: ENVIRONMENTS, help: 'node (default), jsdom or happy-dom' },
  timeout: { commands: SUITE, value: 'MS', range: from(0), help: 'for each test (default 5000; 0 is none)' },
  retries: { commands: TEST, value: 'N', range: from(0), help: 'try a failed test again' },
  bail: { commands: SUITE, value: 'N', isOptional: true, range: from(1), help: 'stop after N failed tests (default 1)' },
  release: { commands: ['test', 'bench', 'run', 'build'], help: 'strip assert and DEBUG' },
  import: { commands: SUITE, value: 'MODULE', isRepeatable: true, help: 'load this before each file' },
  'global-setup': { commands: SUITE, value: 'MODULE', isRepeatable: true, help: 'run this once before all files' },
  dialect: { commands: ['test', 'merge'], value: 'NAME', choices: [...DIALECT_NAMES, 'none'], help: 'read as vitest, jest or mocha would, or none' },
  config: { commands: ['test', 'merge'], value: 'FILE', isBorrowed: true, help: "the other runner's configuration" },
  'test-name-pattern': { commands: TEST, value: 'PATTERN', isBorrowed: true, help: '--grep, as the other runner means it' },
  ci: { commands: TEST, isBorrowed: true, help: 'write no missing snapshots' },
  globals: { commands: TEST, help: "define Mocha's describe, it and hooks" },
  update: { commands: TEST, short: 'u', help: 'rewrite differing snapshots; remove obsolete ones' },
  watch: { commands: TEST, short: 'w', help: 'run again what each change reaches' },
  'no-cache': { commands: SUITE, help: 'neither read nor write the cache' },
  'inspect-brk': { commands: SUITE, help: 'wait for a debugger, with no timeouts' },
  reporter: { commands: REPORT, value: 'NAME[=FILE]', isRepeatable: true, help: 'pretty|dot|html|tap|junit|json|csv|github|MODULE' },
  verbose: { commands: REPORT, help: 'list every test and passing check' },
  quiet: { commands: REPORT, help: 'show only failures' },
  'no-capture': { commands: SUITE, help: 'let output reach the terminal at once' },
  strict: { commands: TEST, help: 'fail what proves little, such as a test with no check' },
  'fail-on-warn': { commands: SUITE, help: 'let warnings fail their tests' },
  coverage: { commands: ['test', 'merge'], help: 'report coverage as text, HTML and lcov' },
  'coverage-include': { commands: TEST, value: 'GLOB', isRepeatable: true, help: 'measure only these files' },
  'coverage-exclude': { commands: TEST, value: 'GLOB', isRepeatable: true, help: 'do not measure these files' },
  'coverage-min': { commands: ['test', 'merge'], value: 'PERCENT', range: [0, 100], isFractional: true, help: 'fail below this line coverage' },
  'on-start': { commands: SUITE, value: 'CMD', help: 'run a shell command first' },
  'on-done': { commands: REPORT, value: 'CMD', help: 'run a shell command with the JSON report on stdin' },
  save: { commands: ['bench'], value: 'FILE', help: 'store the timings as a baseline' },
  compare: { commands: ['bench'], value: 'FILE', help: 'fail on a regression from this baseline' },
  threshold: { commands: ['bench'], value: 'PERCENT', range: from(0), isFractional: true, help: 'slowdown allowed beyond the noise (default 10)' },
  tests: { commands: ['mutate'], value: 'GLOB', isRepeatable: true, help: 'judge by these test files' },
  mutant: { commands: ['mutate'], value: 'ID', help: 'run this mutant alone' },
  'min-score': { commands: ['mutate', 'merge'], value: 'PERCENT', range: [0, 100], isFractional: true, help: 'fail below this share of noticed mutants' },
  'out-dir': { commands: ['build'], value: 'OUT', help: 'where to write' },
  'in-place': { commands: ['build'], help: 'rewrite JavaScript where it stands' },
  help: { commands: ALL, short: 'h', help: 'show this' },
  version: { commands: ALL, short: 'v', help: 'show the version' },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

type ValueOf<Spec> = Spec extends { isRepeatable: true }
  ? string[]
  : Spec extends { value: string }
    ? (Spec extends { range: unknown } ? number : string) | (Spec extends { isOptional: true } ? boolean : never)
    : boolean;

export type FlagValues = { -readonly [Name in FlagName]?: ValueOf<(typeof FLAGS)[Name]> };

/** `mutate` has all the flags of a run of tests but these. */
const NOT_FOR_MUTANTS = /^(failed|list|bail|update|watch|inspect-brk|coverage|coverage-min|on-start|on-done)$/;

export function flagsOf(command: Command): [FlagName, Flag][] {
  return (Object.entries(FLAGS) as [FlagName, Flag][]).filter(
    ([name, { commands }]) =>
      commands.includes(command) || (command === 'mutate' && commands.includes('test') && !NOT_FOR_MUTANTS.test(name)),
  );
}

/** What a flag's value should have been, if `value` will not do. */
export function validate(flag: Flag, value: unknown): string | undefined {
  const { range, choices, isFractional, isOptional } = flag;
  if (!flag.value) return typeof value === 'boolean' ? undefined : 'true or false';
  if (isOptional && typeof value === 'boolean') return undefined;
  if (choices) return choices.includes(value as string) ? undefined : choices.join(' or ');
  if (!range)
    return typeof value === 'string' && value !== '' ? undefined : flag.isRepeatable ? 'text, or a list of it' : 'text';
  const [least, most] = range;
  if (typeof value === 'number' && value >= least && value <= most && (isFractional || Number.isInteger(value)))
    return undefined;
  return `a ${isFractional ? '' : 'whole '}number ${most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`}`;
}
