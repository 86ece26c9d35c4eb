// What the parent and a worker say to each other, one JSON value to a line.

import type { CoverageTask } from './coverage.js';
import type { PassedCheck } from './events.js';
import type { Failure } from './failure.js';
import type { Inputs } from './inputs.js';
import type { MutationMessage, Trial } from './mutation.js';
import type { SnapshotEdit } from './snapshot-edits.js';
import type { Timing } from './timing.js';

/** The worker's descriptors. Commands come in on the first, and a byte back says that a file is done. */
export const COMMAND_DESCRIPTOR = 3;
/** A file that the parent polls: writing to it wakes nobody, and what was written outlives a crash. */
export const JOURNAL_DESCRIPTOR = 4;

/** With this flag Node lets the worker answer `import()` in the code that it compiles. */
export const WORKER_FLAG = '--experimental-vm-modules';

/** The key, for `Symbol.for`, of the global by which the parent asks a blocked worker where it is. */
export const SPIN_KEY = 'everycheck.spin';

export const DEFAULT_TIMEOUT = 5000;
/** The entry that stands for a file as a whole. */
export const FILE_ID = '';

export const ENVIRONMENTS = ['node', 'jsdom', 'happy-dom'] as const;

/** The first command, which comes again before the files of another project. */
export interface RunOptions {
  /** What the paths in reports count from. In a workspace it is the same for all projects. */
  root: string;
  /** The working directory, where it is not the command's. */
  folder?: string | undefined;
  /** 0 is none. Without it each dialect has its own default. */
  timeout?: number | undefined;
  retries?: number | undefined;
  level?: number | undefined;
  grep?: string | undefined;
  /** Of the order of the tests. */
  seed?: number | undefined;
  /** Of the inputs of properties. */
  propertySeed?: number | undefined;
  forbidsOnly?: boolean | undefined;
  isCi?: boolean | undefined;
  updatesSnapshots?: boolean | undefined;
  list?: boolean | undefined;
  verbose?: boolean | undefined;
  /** Conditions must be booleans, and a test or file that checks nothing fails. */
  isStrict?: boolean | undefined;
  /** Output is not captured: it goes straight to the worker's stdout and stderr, which are the terminal's. */
  showsOutput?: boolean | undefined;
  release?: boolean | undefined;
  globals?: boolean | undefined;
  /** The runner that the project was written for, and the options that its reader has for its adapter in the worker. */
  dialect?: { name: string; options: unknown } | undefined;
  /** Each file has a process of its own. */
  isolatesProcess?: boolean | undefined;
  /** Names or globs of the packages that are loaded once for each worker. */
  shared?: string[] | undefined;
  /** For files that name none themselves. */
  environment?: string | undefined;
  imports?: string[] | undefined;
  cacheFolder?: string | undefined;
  /** Coverage is being taken, for `--coverage` or for a tool around this run, such as c8. */
  isMeasured?: boolean | undefined;
  coverage?: CoverageTask | undefined;
  /** A debugger may hold any step for as long as it likes. */
  isDebugging?: boolean | undefined;
  breaksAtStart?: boolean | undefined;
  /** Run the benchmarks, and not the tests. */
  isBenchmarking?: boolean | undefined;
  /** Nobody reads a failure beyond its message, so no time goes into its stack, its diff or shrinking its input. */
  isTerse?: boolean | undefined;
  /** A failed comparison comes with both its sides. */
  keepsCompared?: boolean | undefined;
  /** The tests and groups of a file run last first. */
  isReversed?: boolean | undefined;
  /** Say what each file's run depended on. */
  recordsInputs?: boolean | undefined;
  /** Say which of the project's files each test file loads. */
  listsLoadedFiles?: boolean | undefined;
}

/** What is fixed when a worker starts. It can serve any project whose options agree in this. */
export function workerKey({ dialect, level, release, shared, isolatesProcess, coverage }: RunOptions): unknown[] {
  return [dialect?.name, level ?? 1, !!release, shared, !!isolatesProcess, coverage?.settings?.provider];
}

/** Whose rules judge a file. Ours are 'none'. */
export type DialectName = 'none' | 'vitest' | 'jest' | 'mocha' | 'node-test';

/** Any other command: one file to run. */
export interface Assignment {
  file: string;
  /** Files that are all loaded, in this order and into one root group, before any test runs. `file` is the first. */
  files?: string[] | undefined;
  /** The name of its project, in a workspace. */
  project?: string | undefined;
  /** Its working directory, in place of its project's. */
  folder?: string | undefined;
  /** Without it, the file has the rules of `RunOptions.dialect`. */
  dialect?: DialectName | undefined;
  /** Run only the tests with these ids, in this order as far as their groups allow. A file's id means all of it. */
  ids?: string[] | undefined;
  /** Run only the tests at these lines. */
  lines?: number[] | undefined;
  /** The same for each of `files`, by its path. */
  linesByFile?: Record<string, number[]> | undefined;
  /** Run only the tests with these names. */
  names?: string[] | undefined;
  /** After a crash: the tests that have their result, and the hooks that must not run again. */
  settled?: string[] | undefined;
  /** The tests and hooks that were running together when a process was lost. Each now runs alone. */
  suspects?: string[] | undefined;
  /** Without tests it is no program, and does not count. */
  mayBeHelper?: boolean | undefined;
  /** It took next to no time when it last ran. */
  isQuick?: boolean | undefined;
  /** Stop after this many failed tests. */
  bail?: number | undefined;
  /** The folder of a package that runs from the root. A write to the rest of the project fails. */
  writesOnlyIn?: string | undefined;
  /** Run no test: only prepare these files, which no test has loaded, for the coverage report. */
  unloaded?: string[] | undefined;
  mutation?: Trial | undefined;
}

export type PlannedTest = [id: string, name: string, testId: string, line?: number, column?: number];
export type PlannedGroup = [groupId: string, line: number, column: number];

/**
 * The `id` of a message is a node id: a position in the file's tree, such as `2.0`, which is the same when the file is
 * loaded again. The ids that users see are those of test-id.ts.
 */
export type Message =
  /** `groups` are sent only when tests are listed. */
  | { type: 'plan'; tests: PlannedTest[]; groups?: PlannedGroup[] | undefined }
  /** A hook or group, which the report shows only if it fails. */
  | { type: 'aside'; id: string; name: string; file: string }
  | { type: 'begin'; id: string; timeout: number; during?: string | undefined }
  | { type: 'end'; id: string; ms: number; passed: number; skip?: string | undefined }
  /** The step waits for others, and has no time limit until it begins again. */
  | { type: 'pause'; id: string }
  /** Another attempt replaces the last one. After `repeat`, the failures so far still count. */
  | { type: 'retry'; id: string }
  | { type: 'repeat'; id: string }
  | { type: 'failure'; id: string; serial: number; failure: Failure; passed: number }
  | { type: 'omitted'; serial: number; count: number }
  | { type: 'output'; id: string; text: string; rawEnd?: number }
  /** What a property is about to try, or nothing when it has ended. */
  | { type: 'input'; id: string; text?: string | undefined }
  | { type: 'known-issue'; id: string; reason: string }
  | { type: 'passed-check'; id: string; check: PassedCheck }
  | { type: 'snapshot'; id: string; edit: SnapshotEdit }
  | { type: 'timing'; id: string; timing: Timing }
  | { type: 'screenshot'; id: string; file: string }
  /** More time for one step, or for all: time spent compiling counts towards no timeout. */
  | { type: 'grant'; id?: string; ms: number }
  | { type: 'loaded'; file: string }
  | { type: 'inputs'; inputs: Inputs }
  | MutationMessage
  | { type: 'unmatched-line'; line: number; file: string }
  /** `unfitFor` says what the file left that has its worker replaced. */
  | { type: 'done'; passed: number; isProgram: boolean; mustRestart: boolean; unfitFor?: string | undefined };
