// What another runner's configuration means, in our terms. Its paths are absolute.
// The functions are called while the plan is made. All else goes into the plan, and so must be plain data.
import type { ImportedReporters } from '../../dialects/common/reporters/settings.js';
import type { CoverageSettings } from '../../protocol/coverage.js';
import type { GlobalSetup, SetupStep } from '../../protocol/plan.js';
import type { TypecheckSettings } from '../../protocol/typecheck.js';
import type { FlagValues } from './flags.js';

export type { GlobalSetup, SetupStep };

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
  /** The files that its runner would run in a folder. */
  testsIn?(folder: string): string[];
  /** Whether an operand that is no path chooses a test file. `testsIn(root)` gives the candidates. */
  isChosenBy?(operand: string, file: string): boolean;
  /** Whether a file that a glob matches is left out. */
  ignores?(file: string): boolean;
  coverage?: CoverageSettings | undefined;
  /** Present if that runner would check types. */
  typecheck?: TypecheckSettings | undefined;
  reporters?: ImportedReporters | undefined;
  /** Its runner defines no globals, so a file that does not import it is more likely another's. */
  needsImport?: boolean | undefined;
  /** Every operand is a filter, so a file that is named runs only if `testsIn` has it. */
  operandsArePatterns?: boolean | undefined;
  /** Snapshot files whose tests are gone. They fail the run, and `--update` removes them. */
  obsoleteFiles?: string[] | undefined;
  /** The exit status of a run that fails, in place of 1. */
  failureStatus?: number | undefined;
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
  /** The runner's own list of projects. */
  projects?: { name?: string; root: string; imported?: ImportedConfig }[];
  /** For the dialect's adapter in the worker. */
  options?: unknown;
}
