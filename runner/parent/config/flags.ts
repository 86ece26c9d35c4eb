// Every flag, once: parsing, settings in package.json and the help text all read this table.

import { BROWSERS } from '../../protocol/browser.js';
import { ENVIRONMENTS } from '../../protocol/messages.js';

/** The other runners whose projects are read. */
export const RUNNER_NAMES = ['vitest', 'jest', 'mocha', 'node-test'] as const;
export type RunnerName = (typeof RUNNER_NAMES)[number];

export type Command = 'test' | 'bench' | 'merge' | 'run' | 'build' | 'mutate';

export interface Flag {
  help: string;
  /** The commands for which it means something else, each with its help there. */
  helpFor?: Partial<Record<Command, string>>;
  commands: readonly Command[];
  /** What stands for its value in the help. Without it the flag is a switch. */
  value?: string;
  /** The value may be left out, and so must be joined on with `=`. */
  isOptional?: true;
  isRepeatable?: true;
  /** The commands for which it takes no value after all, each with its help there. */
  isSwitchFor?: Partial<Record<Command, string>>;
  /** Its value is a number in this range. */
  range?: readonly [least: number, most: number];
  isFractional?: true;
  choices?: readonly string[];
  short?: string;
  /** The help only mentions it, among the flags of other runners. */
  isBorrowed?: true;
  /** A command that accepts it, though it means nothing there. */
  unlistedFor?: Command;
  /**
   * It can change a test's verdict, or which tests of a file run. The command that reruns a failure repeats the first
   * kind, and the command that reruns a mutant both.
   */
  bearsOn?: 'verdicts' | 'tests';
  /** In a workspace, only the root can set it for the `run`, or each `package` has its own. Others are inherited. */
  scope?: 'run' | 'package';
  /** It is about the command's own terminal or shell, so `createRunner` does not take it. */
  isForCommand?: true;
}

const TEST = ['test'] as const;
const TEST_MUTATE = ['test', 'mutate'] as const;
const TEST_BENCH = ['test', 'bench'] as const;
const RUNS = ['test', 'bench', 'mutate'] as const;
const REPORTS = ['test', 'bench', 'merge', 'mutate'] as const;
const ALL = ['test', 'bench', 'merge', 'run', 'build', 'mutate'] as const;
const from = (least: number) => [least, Number.MAX_SAFE_INTEGER] as const;

// biome-ignore format: one flag to a line
export const FLAG_GROUPS = {
  'Choosing tests': {
    grep: { commands: RUNS, value: 'PATTERN', bearsOn: 'tests', help: 'run the tests whose full name matches' },
    id: { commands: TEST, value: 'ID', isRepeatable: true, scope: 'run', help: 'run the tests with these ids, in this order' },
    exclude: { commands: RUNS, value: 'GLOB', isRepeatable: true, bearsOn: 'tests', scope: 'package', help: 'leave out these files, in coverage too' },
    project: { commands: TEST_MUTATE, value: 'NAME', isRepeatable: true, bearsOn: 'verdicts', scope: 'run', help: 'run only this package of a workspace' },
    level: { commands: RUNS, value: 'N', range: from(0), bearsOn: 'verdicts', help: 'how deep to test (default 1)' },
    failed: { commands: TEST, scope: 'run', help: 'run what failed last time' },
    changed: { commands: TEST_MUTATE, value: 'REF', isOptional: true, scope: 'run', help: 'run what changes in git reach (default HEAD)', helpFor: { mutate: 'mutate the lines changed since REF (default HEAD)' } },
    related: { commands: TEST, value: 'FILE', isRepeatable: true, scope: 'run', help: 'run the test files that import this file' },
    incremental: { commands: TEST_MUTATE, scope: 'run', help: 'run only what failed, or has a changed input' },
    'cache-dir': { commands: TEST_MUTATE, value: 'DIR', scope: 'run', help: 'where --incremental keeps its records' },
    shard: { commands: TEST_MUTATE, value: 'I/N', scope: 'run', help: 'run one of N parts of the files', helpFor: { mutate: 'run one of N parts of the mutants' } },
    list: { commands: TEST_BENCH, scope: 'run', isForCommand: true, help: 'load the files and name their tests' },
    plan: { commands: TEST, scope: 'run', isForCommand: true, help: 'say what would run, where and by whose rules' },
    'allow-only': { commands: RUNS, bearsOn: 'verdicts', help: 'allow .only where CI is set' },
    'allow-empty': { commands: REPORTS, help: 'pass when there are no tests', helpFor: { mutate: 'pass --min-score when there are no mutants' } },
    'test-name-pattern': { commands: TEST_MUTATE, value: 'PATTERN', isBorrowed: true, bearsOn: 'tests', help: '--grep, as the other runner means it' },
  },
  Running: {
    watch: { commands: TEST, short: 'w', scope: 'run', isForCommand: true, help: 'run again what each change reaches' },
    jobs: { commands: TEST_MUTATE, value: 'N', range: from(1), short: 'j', bearsOn: 'verdicts', scope: 'package', help: 'worker processes (default: one for each core)' },
    timeout: { commands: RUNS, value: 'MS', range: from(0), bearsOn: 'verdicts', help: 'for each test (default 5000; 0 is none)', helpFor: { bench: 'for each benchmark (default about 60 s; 0 is none)' } },
    bail: { commands: TEST_BENCH, value: 'N', isOptional: true, range: from(1), scope: 'run', help: 'stop after N failed tests (default 1)' },
    update: { commands: TEST, short: 'u', help: 'rewrite differing snapshots; remove obsolete ones' },
    typecheck: { commands: TEST, bearsOn: 'verdicts', help: "also run the project's tsc, and type tests" },
    strict: { commands: TEST_MUTATE, bearsOn: 'verdicts', help: 'fail what proves little: a test with no check' },
    environment: { commands: RUNS, value: 'NAME', choices: [...ENVIRONMENTS, ...BROWSERS], bearsOn: 'verdicts', help: 'node, jsdom, happy-dom, chromium or firefox' },
    'browser-path': { commands: TEST, value: 'FILE', bearsOn: 'verdicts', help: "the browser's program" },
    headed: { commands: TEST, help: "show the browser's windows" },
    cwd: { commands: TEST_MUTATE, value: 'FOLDER', choices: ['root', 'package'], bearsOn: 'verdicts', help: "where a package's tests run: root or package" },
    isolate: { commands: TEST_MUTATE, value: 'MODE', choices: ['modules', 'process'], bearsOn: 'verdicts', help: 'modules (default), or a process for each file' },
    share: { commands: RUNS, value: 'PACKAGE', isRepeatable: true, bearsOn: 'verdicts', help: 'load this package once for each worker' },
    import: { commands: RUNS, value: 'MODULE', isRepeatable: true, bearsOn: 'verdicts', help: 'load this before each file' },
    'global-setup': { commands: RUNS, value: 'MODULE', isRepeatable: true, bearsOn: 'verdicts', scope: 'package', help: 'run this once before all files' },
    release: { commands: ['test', 'bench', 'run', 'build', 'mutate'], bearsOn: 'verdicts', help: 'strip assert and DEBUG' },
    'no-cache': { commands: RUNS, scope: 'run', help: 'neither read nor write the cache' },
    'inspect-brk': { commands: TEST_BENCH, scope: 'run', isForCommand: true, help: 'wait for a debugger, with no timeouts' },
    'on-start': { commands: TEST_BENCH, value: 'CMD', scope: 'run', isForCommand: true, help: 'run a shell command first' },
    'on-done': { commands: ['test', 'bench', 'merge'], value: 'CMD', scope: 'run', isForCommand: true, help: 'run a shell command with the JSON report on stdin' },
    ci: { commands: TEST_MUTATE, isBorrowed: true, bearsOn: 'verdicts', help: 'write no missing snapshots' },
  },
  'Flaky tests': {
    retries: { commands: TEST_MUTATE, value: 'N', range: from(0), bearsOn: 'verdicts', help: 'try a failed test again' },
    repeat: { commands: TEST, value: 'N', range: from(1), bearsOn: 'verdicts', help: 'run each file N times, and fail what is flaky' },
    'fail-on-flaky': { commands: TEST, bearsOn: 'verdicts', help: 'fail a test that passed only on a retry' },
    diagnose: { commands: TEST, scope: 'run', isForCommand: true, help: 'say why tests fail, or find an order that fails' },
    shuffle: { commands: TEST_MUTATE, value: 'SEED', isOptional: true, range: from(0), bearsOn: 'tests', scope: 'run', help: 'run in a random order' },
    seed: { commands: TEST_MUTATE, value: 'N', range: from(Number.MIN_SAFE_INTEGER), bearsOn: 'verdicts', help: 'fix the inputs of forAll' },
  },
  'Other runners': {
    dialect: { commands: ['test', 'merge', 'mutate'], value: 'NAME', choices: [...RUNNER_NAMES, 'none'], bearsOn: 'verdicts', help: 'vitest, jest, mocha, node-test, or none' },
    config: { commands: ['test', 'merge', 'mutate'], value: 'FILE', isBorrowed: true, bearsOn: 'verdicts', help: "the other runner's configuration" },
    globals: { commands: TEST_MUTATE, bearsOn: 'verdicts', help: "define Mocha's describe, it and hooks" },
  },
  Output: {
    reporter: { commands: REPORTS, value: 'NAME[=FILE]', isRepeatable: true, scope: 'run', isForCommand: true, help: 'pretty|dot|html|tap|junit|json|csv|github|MODULE', helpFor: { mutate: 'pretty|github|html|json' } },
    verbose: { commands: REPORTS, scope: 'run', help: 'list every test and passing check', helpFor: { mutate: 'also list the killed mutants' } },
    quiet: { commands: REPORTS, scope: 'run', isForCommand: true, help: 'show only failures', helpFor: { mutate: 'do not list the mutants that no test reaches' } },
    'no-capture': { commands: TEST_BENCH, scope: 'run', isForCommand: true, help: 'let output reach the terminal at once' },
    'fail-on-warn': { commands: RUNS, bearsOn: 'verdicts', help: 'let warnings fail their tests' },
  },
  Coverage: {
    coverage: { commands: ['test', 'merge'], scope: 'run', help: 'report coverage as text, HTML and lcov' },
    'coverage-include': { commands: TEST_MUTATE, value: 'GLOB', isRepeatable: true, scope: 'package', unlistedFor: 'mutate', help: 'measure only these files' },
    'coverage-exclude': { commands: TEST_MUTATE, value: 'GLOB', isRepeatable: true, scope: 'package', unlistedFor: 'mutate', help: 'do not measure these files' },
    'coverage-min': { commands: ['test', 'merge'], value: 'PERCENT', range: [0, 100], isFractional: true, scope: 'run', help: 'fail below this line coverage' },
  },
  Comparing: {
    compare: { commands: TEST_BENCH, value: 'FILE', isForCommand: true, isSwitchFor: { test: "also run the project's own runner, and compare" }, help: 'fail on a regression from this baseline' },
    save: { commands: ['bench'], value: 'FILE', help: 'store the timings as a baseline' },
    threshold: { commands: ['bench'], value: 'PERCENT', range: from(0), isFractional: true, help: 'slowdown allowed beyond the noise (default 10)' },
  },
  Mutants: {
    tests: { commands: ['mutate'], value: 'GLOB', isRepeatable: true, bearsOn: 'tests', help: 'judge by these test files' },
    mutant: { commands: ['mutate'], value: 'ID', help: 'run this mutant alone' },
    'min-score': { commands: ['mutate', 'merge'], value: 'PERCENT', range: [0, 100], isFractional: true, help: 'fail below this share of noticed mutants' },
  },
  Building: {
    'out-dir': { commands: ['build'], value: 'OUT', help: 'where to write' },
    'in-place': { commands: ['build'], help: 'rewrite JavaScript where it stands' },
  },
  Help: {
    help: { commands: ALL, short: 'h', help: 'show this' },
    version: { commands: ALL, short: 'v', help: 'show the version' },
  },
} as const satisfies Record<string, Record<string, Flag>>;

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

export const FLAGS: Intersection<(typeof FLAG_GROUPS)[keyof typeof FLAG_GROUPS]> = Object.assign(
  {},
  ...Object.values(FLAG_GROUPS),
);

export type FlagName = keyof typeof FLAGS;

type ValueOf<Spec> = Spec extends { isRepeatable: true }
  ? string[]
  : Spec extends { value: string }
    ?
        | (Spec extends { range: unknown } ? number : string)
        | (Spec extends { isOptional: true } | { isSwitchFor: unknown } ? boolean : never)
    : boolean;

export type FlagValues = { -readonly [Name in FlagName]?: ValueOf<(typeof FLAGS)[Name]> };

const ROWS = Object.entries(FLAGS) as [FlagName, Flag][];

export function flagsOf(command: Command): [FlagName, Flag][] {
  return ROWS.filter(([, { commands }]) => commands.includes(command)).map(([name, flag]) => {
    const switchHelp = flag.isSwitchFor?.[command];
    if (switchHelp) return [name, { ...flag, value: undefined, help: switchHelp }];
    return [name, { ...flag, help: flag.helpFor?.[command] ?? flag.help }];
  });
}

/** The names of the flags whose rows pass a test. */
export function flagsWith(test: (flag: Flag) => boolean): FlagName[] {
  return ROWS.flatMap(([name, flag]) => (test(flag) ? name : []));
}

/** Some of these values as they would be typed. */
export function wordsOf(values: FlagValues, names: FlagName[]): string[] {
  return names.flatMap((name) =>
    [values[name] ?? []].flat().map((value) => (value === true ? `--${name}` : `--${name}=${value}`)),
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
