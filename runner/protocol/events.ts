// All that reporters see. It is plain data, and the JSON report stores it, so fields are only ever added.
import type { Coverage, FileCounts, MissedThreshold } from './coverage.js';
import type { Diagnosis } from './diagnosis.js';
import type { Failure } from './failure.js';
import type { SnapshotCounts } from './snapshot-edits.js';
import type { Timing } from './timing.js';

export interface PassedCheck {
  file: string;
  line: number;
  column: number;
  source: string | null;
}

export interface TestResult {
  /** Tells namesakes apart, and survives edits elsewhere in the file. A failed hook or file has none. */
  id?: string;
  file: string;
  /** Present in a workspace. */
  project?: string;
  name: string;
  /** Where the test is defined, both from 1. */
  line?: number;
  column?: number;
  status: 'passed' | 'failed' | 'skipped';
  durationMs: number;
  failures: Failure[];
  warnings: Failure[];
  skipReason?: string;
  output?: string;
  /** It both passed and failed. That is a pass on a retry, but a failure under `--repeat` or `--fail-on-flaky`. */
  flaky?: true;
  /** What the attempts before the last one failed with. */
  earlierFailures?: Failure[];
  knownIssues?: string[];
  /** A PNG file of the page as it was when the test failed in a browser. The path counts from the root. */
  screenshot?: string;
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
  /** The number of the worker that ran it, from 1. A worker's replacement has its number. */
  worker?: number;
  /** When it was begun, counted from the start of the run's first file. */
  startMs?: number;
  /** For each worker that the file left unfit, what it did: "froze Array.prototype". */
  replacedWorkers?: string[];
  /** It did not run: its results are those of an earlier pass, and none of its inputs has changed. */
  cached?: true;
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

/** The file that failures of a run itself are filed under. */
export const RUN_FILE = 'package.json';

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
  /** Present if coverage is below what was asked for, which fails the run. */
  missedThresholds?: MissedThreshold[];
  /** Present under `--diagnose`. Any fails the run. */
  diagnoses?: Diagnosis[];
  /** Why the run ended early, and the files that it never began. */
  stopped?: { reason: 'bail' | 'signal' | 'set-up'; files: string[] };
}

/** What reporters get. `test-start` and `file-end` come as things happen; the report is in the order of the files. */
export type RunEvent =
  | { type: 'run-start'; files: string[] }
  | { type: 'test-start'; id: string; file: string; project?: string | undefined; name: string }
  | { type: 'file-end'; file: FileResult; tests: TestResult[] }
  | { type: 'run-end'; report: Report };

/** What a caller of `everycheck/node` gets. */
export type RunnerEvent =
  | RunEvent
  /** The result may still change, since a late failure counts against its own test. `file-end` has the last word. */
  | { type: 'test-end'; test: TestResult }
  /** Output from outside a test has no id, and that of a configuration or a global set-up has no file. */
  | { type: 'output'; id?: string | undefined; file?: string; project?: string | undefined; text: string }
  /** What the command would print on stderr. */
  | { type: 'note'; text: string }
  /** The table of coverage, and the counts of each file by its absolute path. */
  | { type: 'coverage'; text: string; files: Record<string, FileCounts> };

export type Reporter = (event: RunEvent) => unknown;
