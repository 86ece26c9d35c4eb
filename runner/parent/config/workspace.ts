// A workspace, as the rest of the parent sees it. `Settings` is a parameter, since settings hold their workspace.
import type { TestResult } from '../../protocol/events.js';

/** Another working directory, in which a file that has failed may pass. */
export interface Retreat {
  folder: string;
  /** Is called if the result from there is the one that counts. */
  onTaken(): void;
}

/** A package of a workspace, its root, or one of another runner's projects. */
export interface Project<Settings> {
  /** No other project of the workspace has it. */
  name: string;
  /** Where its files lie. */
  home: string;
  /** The working directory of its tests, where that is not the command's. */
  folder: string | undefined;
  settings: Settings;
  /** Is asked about each of its files in which tests have failed. */
  retreatFor?: ((file: string, failed: TestResult[]) => Retreat | undefined) | undefined;
}

export interface Workspace<Settings> {
  /** Those that `--project` leaves in. */
  projects: Project<Settings>[];
  /** The innermost project that holds a file, unless `--project` leaves that out. */
  ownerOf(file: string): Project<Settings> | undefined;
  /** Whether the project that holds a file leaves it out. */
  excludes(file: string): boolean;
  /** The test files of all projects in a folder. `search` gives those that one project's settings find there. */
  testsIn(folder: string, search: (folder: string, settings: Settings) => string[]): string[];
  /** The projects that run a file. */
  runnersOf(file: string, search: (folder: string, settings: Settings) => string[]): Project<Settings>[];
}
