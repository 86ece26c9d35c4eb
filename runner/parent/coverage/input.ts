// What coverage needs to know of a run, and what it gives back. All paths are absolute.
import type { Coverage, CoverageSettings, FileCounts, MissedThreshold } from '../../protocol/coverage.js';
import type { DialectName } from '../../protocol/messages.js';

/** The values of one of our flags, and the folder that they count from. */
export interface Patterns {
  patterns: string[];
  folder: string;
}

/** The root, a package of a workspace, or a project that another runner's configuration lists. */
export interface CoverageProject {
  /** As in an assignment. The root has none. */
  name?: string | undefined;
  home: string;
  /** It is not in this run, as under `--project`, and so its files are not measured. */
  isLeftOut?: boolean | undefined;
  /** `--exclude`, typed and stored. */
  exclude: Patterns[];
  /** `--coverage-exclude`, typed and stored. */
  coverageExclude: Patterns[];
  coverageInclude?: Patterns | undefined;
  /** `--coverage-min`. A package has one only if it stores another than the root, and none was typed. */
  min?: number | undefined;
  /** The modules of `--import` and the global set-ups, also those that another runner's configuration names. */
  setUpFiles: string[];
  /** `ImportedConfig.coverage`. */
  imported?: CoverageSettings | undefined;
  /** The first of `ImportedConfig.sources`. */
  configFile?: string | undefined;
  /** For a project that a configuration lists: the `imported.root` of that configuration. */
  listedBy?: string | undefined;
}

export interface CoverageInput {
  root: CoverageProject;
  /** The others. A package that lists projects is here too, though it runs no file. */
  projects: CoverageProject[];
  /** The test files of the plan, whether or not this run has them. */
  tests: { file: string; project?: string | undefined; dialect?: DialectName | undefined }[];
  /** The run is one of several shards, so `merge` judges the thresholds. */
  isShard?: boolean | undefined;
  /** Under `--changed` or `--related`: the files that chose the tests. Other runners report only these. */
  changedFiles?: string[] | undefined;
  /** Of the terminal, for the table. */
  hasColor?: boolean | undefined;
  columns?: number | undefined;
}

export interface CoverageResult {
  /** For the JSON report. */
  coverage?: Coverage | undefined;
  /** By absolute path. */
  files?: Record<string, FileCounts> | undefined;
  /** The tables and remarks, to print before the summary. */
  text: string;
  /** Each makes the exit status 1. */
  missed: MissedThreshold[];
  /** Why coverage could not be reported. It fails the run. */
  error?: string | undefined;
}
