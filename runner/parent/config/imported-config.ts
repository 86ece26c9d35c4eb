// What another runner's configuration means, in our terms. Its paths are absolute.
import type { FlagValues } from './flags.js';

/** Modules that are loaded into one process, to prepare a run and to clear up after it. */
export interface GlobalSetup {
  /** As the report calls it. */
  name: string;
  steps: SetupStep[];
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

/** For each file, the counts of its lines, statements, functions and branches. */
export type CoverageOfFiles = Map<string, Record<string, { total: number; covered: number } | undefined>>;

/** What shows that a package uses a runner, strongest first. */
export interface Evidence {
  kind: 'script' | 'configuration' | 'dependency';
  /** For the plan's reason: "jest.config.js", "the test script", "the dependency on jest". */
  text: string;
}

export interface ImportedConfig {
  /** The files that were read. A change to one bears on every test. */
  sources: string[];
  /** What the user is to know, such as a key that has no effect. */
  notes?: string[];
  /** Timeouts, set-up files, the environment and whatever else has a flag. Our own flags and keys win. */
  flags: FlagValues;
  /** The test files in a folder. `ours` are those that would run without this configuration. */
  testsIn?(folder: string, ours: string[]): string[];
  /** Whether an operand that is no path chooses a test file. `testsIn(root, [])` gives the candidates. */
  isChosenBy?(operand: string, file: string): boolean;
  /** Whether a file that a glob matches is left out. */
  ignores?(file: string): boolean;
  /** Whether coverage counts a source file, given whether a test has loaded it. */
  measures?(file: string, isLoaded: boolean): boolean;
  /** Says where coverage falls short of what the configuration asks. */
  judgeCoverage?(coverage: CoverageOfFiles): string[];
  globalSetups?: GlobalSetup[];
  /** For the processes that run the tests. */
  env?: Record<string, string>;
  nodeFlags?: string[];
  /** The environment of a file, where the configuration chooses it by path. */
  environmentOf?(file: string): string | undefined;
  /** The working directory of its tests, where that is not the folder of the package that holds the configuration. */
  cwd?: string | undefined;
  /** Its files start in the order that `testsIn` gives, however long they took before. */
  keepsOrder?: boolean | undefined;
  /** Its files are loaded together, in that order, unless `--jobs` or `--isolate` is given. */
  sharesRegistry?: boolean | undefined;
  /** The projects of a lower group finish before those of a higher one start. */
  group?: number | undefined;
  /** The runner's own list of projects. A root without a reading is read like a package. */
  projects?: { name?: string; root: string; imported?: ImportedConfig }[];
  /** Plain data for the dialect's layer in the worker. */
  options?: unknown;
}
