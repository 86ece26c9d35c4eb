// Coverage as plain data: what a configuration asks for, what a worker is told, and what a report stores.

/** An Istanbul reporter's name or path, and its options. */
export type CoverageReporter = [name: string, options: Record<string, unknown>];

/** A positive limit is the least percentage that is covered. A negative one is the most that may be uncovered. */
export type Limits = Partial<Record<'statements' | 'branches' | 'functions' | 'lines', number>>;

interface CommonSettings {
  /** The runner's major version. */
  version: number;
  /** The folder that globs count from. */
  root: string;
  /** `istanbul` puts counters into the code. Jest calls it `babel`. */
  provider: 'istanbul' | 'v8';
  reporters: CoverageReporter[];
  /** Where the reporters write. */
  folder: string;
  watermarks?: Record<string, [low: number, high: number]> | undefined;
}

export interface VitestThreshold {
  /** Absent for the threshold of all files. */
  glob?: string | undefined;
  limits: Limits;
  perFile: boolean;
}

/** Vitest's `test.coverage`, with the defaults of its version. */
export interface VitestCoverage extends CommonSettings {
  dialect: 'vitest';
  include?: string[] | undefined;
  exclude: string[];
  /** Absent if any extension will do. */
  extensions?: string[] | undefined;
  /** Files that no test loads are reported too. */
  countsUnloaded: boolean;
  allowExternal: boolean;
  excludeAfterRemap: boolean;
  reportOnFailure: boolean;
  /** V8's counts are laid over the syntax tree, and not over the lines. */
  isAstAware: boolean;
  ignoreEmptyLines: boolean;
  ignoreClassMethods: string[];
  /** The processes and threads that tests start are measured too. */
  countsChildren: boolean;
  thresholds: VitestThreshold[];
  /** Why coverage cannot be taken with this configuration. */
  refusal?: string | undefined;
  /** What the user is told whenever coverage is taken. */
  notes: string[];
}

/** The options of one Jest project that say which files it has, and which of them are no sources. */
export interface JestProjectFiles {
  rootDir: string;
  roots: string[];
  moduleFileExtensions: string[];
  modulePathIgnorePatterns: string[];
  coveragePathIgnorePatterns: string[];
  testPathIgnorePatterns: string[];
  testMatch: string[];
  testRegex: string[];
  forceCoverageMatch: string[];
}

/** Jest's options for coverage. Of a project that another lists, only `project` counts. */
export interface JestCoverage extends CommonSettings {
  dialect: 'jest';
  collectCoverageFrom: string[];
  /** By `global`, path or glob. Paths count from `cwd`. */
  thresholds: Record<string, Limits>;
  cwd: string;
  project: JestProjectFiles;
}

/** What another runner's configuration says of coverage, whether or not it turns coverage on. */
export type CoverageSettings = VitestCoverage | JestCoverage;

/** What the workers of one project are to measure. */
export interface CoverageTask {
  /** Where they leave their counts. */
  folder: string;
  /** Which of the run's reports the counts belong to. */
  scope: number;
  /** Absent for our own coverage. */
  settings?: CoverageSettings | undefined;
  /** Set-up files, which are never measured. */
  setUpFiles: string[];
}

/** One measured file in a report. `counts` and `istanbul` are for everycheck alone to read. */
export interface MeasuredFile {
  file: string;
  hash: string;
  /** V8's counts. Absent if the file was never loaded, or was measured by another runner's rules. */
  counts?: string | undefined;
  /** Istanbul's data, for a file that was measured by another runner's rules. */
  istanbul?: string | undefined;
  /** With `istanbul`: which of `Coverage.scopes` it belongs to. */
  scope?: string | undefined;
  /** With `istanbul`: no test loaded it. */
  isUnloaded?: true | undefined;
}

/** What `merge` needs to report coverage. */
export interface Coverage {
  files: MeasuredFile[];
  /** The sources that a source map leads to, and that are not measured. */
  hidden: string[];
  /** Names the configurations that the files were measured by. Absent if all were measured by our own rules. */
  scopes?: string[] | undefined;
  /** The sums over all files, where another runner's rules have measured any. */
  totals?: Record<keyof Limits, { covered: number; total: number }> | undefined;
  /** The `--coverage-min` that a shard left for `merge` to judge. */
  min?: number;
  /** The names of the projects' own thresholds that it left likewise. */
  thresholds?: { names: string[] };
}

/** Lines count from 1, and columns from 0. Null is the end of the line. */
export type CoveredRange = Record<'start' | 'end', { line: number; column: number | null }>;

/** One file in the format of Istanbul's coverage-final.json: the places, and their counts under the same keys. */
export interface FileCounts {
  statementMap: Record<string, CoveredRange>;
  s: Record<string, number>;
  fnMap: Record<string, { name: string; loc: CoveredRange }>;
  f: Record<string, number>;
  branchMap: Record<string, { loc: CoveredRange; locations: CoveredRange[] }>;
  b: Record<string, number[]>;
}

/** Coverage is below what a flag or a configuration asks for. */
export interface MissedThreshold {
  /** Where it was set, such as `--coverage-min`. */
  name: string;
  message: string;
}
