// All that reporters see. It is plain data, and the JSON report stores it, so fields are only ever added.
import type { ShownValue } from '../../src/failure/check-error.js';
import type { SnapshotCounts } from './snapshot-edits.js';

export type FailureKind =
  'check' | 'error' | 'load' | 'timeout' | 'exit' | 'crash' | 'not-run' | 'subtests' | 'leftover' | 'policy';

/** One record for checks, throws, timeouts and crashes. What is not known is null. */
export interface Failure {
  kind: FailureKind;
  severity: 'error' | 'warning';
  message: string;
  code: number | null;
  file: string | null;
  line: number | null;
  column: number | null;
  source: string | null;
  values: ShownValue[];
  detail: string | null;
  /** The class of a thrown error. */
  name?: string;
  /** The frames in the user's own files, innermost first. */
  stack?: string[];
  /** An error's `cause`, and the members of an `AggregateError`. */
  causes?: Failure[];
  /** The hook or other step that was running, where it was not the test itself. */
  during?: string;
  /** How many more like this one were counted but not kept. */
  omitted?: number;
}

export interface PassedCheck {
  file: string;
  line: number;
  column: number;
  source: string | null;
}

/** The time of one call of a benchmark, in milliseconds. */
export interface Timing {
  meanMs: number;
  /** Half the width of the 95% confidence interval of the mean. */
  marginMs: number;
  samples: number;
  /** The mean in the baseline that it was compared with. */
  baselineMs?: number;
}

export interface TestResult {
  file: string;
  /** Present in a workspace. */
  project?: string;
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  durationMs: number;
  failures: Failure[];
  warnings: Failure[];
  skipReason?: string;
  output?: string;
  /** It passed, but only on a retry. */
  flaky?: true;
  /** What the attempts before the last one failed with. */
  earlierFailures?: Failure[];
  knownIssues?: string[];
  /** Present with `--verbose`. */
  passedChecks?: PassedCheck[];
  timing?: Timing;
}

/** What belongs to a file rather than to one of its tests. */
export interface FileResult {
  file: string;
  /** Present in a workspace. */
  project?: string;
  durationMs: number;
  passedChecks: number;
  warnings: Failure[];
  output?: string;
  /** Which of the pool's places ran it, from 1. A worker's replacement has its number. */
  worker?: number;
  /** When it was begun, counted from the start of the run's first file. */
  startMs?: number;
  /** For each worker that the file left unfit, what it did: "froze Array.prototype". */
  replacedWorkers?: string[];
  /** Coverage lacks what it ran in a worker that was lost. */
  unmeasured?: true;
  /** Present if any were written, changed, obsolete or removed. */
  snapshots?: SnapshotCounts;
}

export interface Counts {
  tests: number;
  passed: number;
  failed: number;
  skipped: number;
  flaky: number;
  checks: number;
  failedChecks: number;
  warnings: number;
}

export interface Shard {
  index: number;
  total: number;
  /** Stands for the list of all test files, which every shard of one run has in common. */
  suite: string;
}

/** What `merge` needs to report coverage. */
export interface Coverage {
  /** The measured files. `counts` is for everycheck alone to read, and absent if the file was never loaded. */
  files: { file: string; hash: string; counts?: string }[];
  /** The sources that a source map leads to, and that are not measured. */
  hidden: string[];
  /** The `--coverage-min` that a shard left for `merge` to judge. */
  min?: number;
  /** The names of the projects' own thresholds that it left likewise, and the projects that `--project` chose. */
  thresholds?: { names: string[]; projects?: string[] | undefined };
}

export interface Report {
  version: 1;
  ok: boolean;
  counts: Counts;
  durationMs: number;
  tests: TestResult[];
  files: FileResult[];
  /** The sum of the files'. */
  snapshots?: SnapshotCounts;
  seed?: number;
  shard?: Shard;
  coverage?: Coverage;
  /** Why the run ended early, and the files that it never began. */
  stopped?: { reason: 'bail' | 'signal' | 'set-up'; files: string[] };
}

/** `test-start` and `file-end` come as things happen; the report of `run-end` is in the order of the files. */
export type RunEvent =
  | { type: 'run-start'; files: string[] }
  | { type: 'test-start'; file: string; name: string }
  | { type: 'file-end'; file: FileResult; tests: TestResult[] }
  | { type: 'run-end'; report: Report };

export type Reporter = (event: RunEvent) => unknown;
