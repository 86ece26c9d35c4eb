// What is to run, where and by whose rules. A plan is made before any test code runs, and it survives JSON.

import type { BrowserChoice } from './browser.js';
import type { Shard } from './events.js';
import type { DialectName, RunOptions } from './messages.js';
import type { TypecheckSettings } from './typecheck.js';

/** One test file of one project. Its paths count from the root, and `.` is the root. */
export interface PlannedFile {
  file: string;
  /** Null outside a workspace. */
  project: string | null;
  /** The working directory of its tests. */
  cwd: string;
  /** Whose rules judge it. Our own are `none`. */
  dialect: DialectName;
  environment: string;
  /** Why it runs, in that dialect and in that folder. */
  reason: string;
}

/** A planned file, with what the scheduler needs to run it. */
export interface PlanEntry extends PlannedFile {
  /** An index into the plan's `profiles`. */
  profile: number;
  /** Run only these tests: by id and in this order, by line, or by name. */
  ids?: string[] | undefined;
  lines?: number[] | undefined;
  names?: string[] | undefined;
  /** A glob took it in, so it does not count as a program if it has no tests. */
  mayBeHelper?: boolean | undefined;
  /** It is a type test, which is `only` checked, or `also` runs. */
  typecheck?: 'only' | 'also' | undefined;
  /** The only folder of the project in which it may write. */
  writesOnlyIn?: string | undefined;
}

/** How a process that runs the project's code is started. */
export interface ProcessSettings {
  /** An absolute path. */
  cwd: string;
  /** Only the variables that differ from the caller's. */
  env: Record<string, string>;
  nodeFlags: string[];
}

/** The settings that the files of one package share under one configuration. */
export interface Profile extends ProcessSettings {
  options: RunOptions;
  failsOnWarning: boolean;
  failsOnFlaky: boolean;
  /** How many times each file runs. */
  repeat: number;
  /** How many workers may run at once for all the profiles with this key. */
  limit?: { key: string; workers: number } | undefined;
  /** Indexes into the plan's `setups`. */
  setups: number[];
  /** Its files in another runner's dialect are loaded together, as Mocha loads them. */
  sharesRegistry?: boolean | undefined;
  /** Its files start in the order of the plan, however long they took before. */
  keepsOrder?: boolean | undefined;
  typecheck?: TypecheckSettings | undefined;
  /** For those of its files that run in a browser. */
  browser?: BrowserChoice | undefined;
  /** A lower group finishes before a higher one starts. */
  group: number;
  /** The configurations and set-up files that bear on all its tests. */
  sources: string[];
}

/** The exports of one module that run before and after the tests. Teardowns run last first. */
export interface SetupStep {
  file: string;
  setup?: string;
  teardown?: string;
  /** Plain data that both are called with. */
  arguments?: unknown[];
  /** A function that `setup` returns is a teardown. */
  returnsTeardown?: boolean;
  /** The module may lack those exports. */
  isOptional?: boolean;
}

/** Modules that are loaded into one process, to prepare a run and to clear up after it. */
export interface GlobalSetup {
  /** As the report calls it. */
  name: string;
  steps: SetupStep[];
  /** For each of its two phases. 0 is none. */
  timeout?: number | undefined;
}

export type PlannedSetup = GlobalSetup & ProcessSettings & { timeout: number };

export interface Plan {
  /** The absolute path that the others count from. */
  root: string;
  files: PlanEntry[];
  /** The test files before `--changed`, `--failed` or `--shard` chose among them. */
  allFiles: PlanEntry[];
  profiles: Profile[];
  /** In the order in which they run. */
  setups: PlannedSetup[];
  /** How many files run at once. */
  jobs: number;
  /** Stop after this many failed tests. */
  bail?: number | undefined;
  /** Of the order of files and tests. */
  seed?: number | undefined;
  shard?: Shard | undefined;
  /** The files of all the shards together. */
  shardedFiles?: string[] | undefined;
  /** A run without tests passes: that is allowed, or all the test files were rightly left out. */
  allowsEmpty: boolean;
  /** Some tests of its files are left out, by name or by line. */
  isPartial: boolean;
  /** Where the times and failures of earlier runs are kept, if they are. */
  historyFile?: string | undefined;
  /** Every configuration that was read. */
  sources: string[];
  /** What the user is to know, such as a file that is left out. */
  notes: string[];
  /** What the configurations printed. */
  output?: string | undefined;
}

/** The files of a plan, as `--plan` and `everycheck/node` show them. */
export function plannedFilesOf({ files }: Plan): PlannedFile[] {
  return files.map(({ file, project, cwd, dialect, environment, reason }) => ({
    file,
    project,
    cwd,
    dialect,
    environment,
    reason,
  }));
}
