// What the server and a page say to each other. A page has a top document, and in it a frame for each test file.

import type { Assignment, RunOptions } from '../../protocol/messages.js';

/** The server's own addresses begin with this. All others are Vite's. */
export const OWN_PATH = '/@everycheck/';
/** The address of a test file's frame. */
export const FRAME_URL = '/?tests';
/** The global of a frame by which compiled and generated modules reach the runner. */
export const RUNNER_GLOBAL = '__everycheck__';
/** The global in which the scripts of bundled libraries leave their functions. */
export const LIBRARIES_GLOBAL = '__everycheckLibraries__';

export interface Size {
  width: number;
  height: number;
}

export interface Area extends Size {
  x: number;
  y: number;
}

/** Where a frame lies in its page. */
export interface Layout {
  viewport: Size;
  /** The window keeps its size, and a frame that is too large for it is drawn smaller. */
  scales?: boolean | undefined;
  attributes?: Record<string, string> | undefined;
}

/** All that a frame needs to run a file. Its paths have forward slashes. */
export interface FileSetup {
  options: RunOptions;
  assignment: Assignment;
  layout: Layout;
  /** The folder that addresses count from. */
  servedRoot: string;
  /** The addresses of the set-up files, and last of the test file. */
  urls: string[];
  /** The source map's mappings for the test file. */
  mappings: string | undefined;
  /** Files that are sure to be asked for. Null is one that does not exist. */
  files: Record<string, string | null>;
  /** The address of fast-check, if the file imports it. */
  fastCheck: string | undefined;
  takesScreenshots: boolean;
  isHeaded: boolean;
  /** For the dialect's adapter in the frame. */
  dialect: unknown;
}

/** How a frame's run has ended. */
export interface FileEnding {
  passed: number;
  isProgram: boolean;
  /** Istanbul's counts, by file. */
  hits: Record<string, number[]>;
}

/** A module as Vite has resolved it. */
export interface Resolved {
  file: string;
  url: string;
  /** It was CommonJS, so its importers take everything from its default export. */
  isCommonJs: boolean;
}

/** Why a module could not be compiled. */
export interface LoadProblem {
  reason: string;
  place?: { file: string; line: number; column: number } | undefined;
}
