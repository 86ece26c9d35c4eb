// What the parent and a worker say to each other about mutants.

/** What a test, a hook or the loading of a file takes. A step is a switch that is passed, or a turn of a loop. */
export interface Cost {
  steps: number;
  ms: number;
}

/** A file that the parent fills with the texts of mutants, so that no worker need hold them. */
export const TEXTS_DESCRIPTOR = 5;

/** Where a text lies in that file, in bytes. */
export type Extent = [start: number, length: number];

export interface TeamPlan {
  mutants: number[];
  /** Those of them that may keep a test from seeing what another has left. */
  mayBlind: number[];
}

/** The part of an assignment that makes it a run for `mutate`. */
export interface MutationRun {
  /** By path, the texts that from now on stand for files. */
  texts: Record<string, Extent>;
  /** The number of the mutant that is on. */
  mutant?: number | undefined;
  /** With it, a test that fails is tried once more. */
  triesAgain?: boolean | undefined;
  /** The id of a test that has timed out with it before, and need not wait as long again. */
  hurried?: string | undefined;
  /** In place of one mutant, by the id of a test, the mutants that it is repeated with, one at a time. */
  sweep?: Record<string, number[]> | undefined;
  /** Or else the mutants that are all on, from the first test to the last. */
  team?: TeamPlan | undefined;
  /** The tests run last first. */
  isReversed?: boolean | undefined;
  /** The most that it took with no mutant. Until that is known, the worker reports what is loaded and reached. */
  usual?: { loading: Cost; test: Cost } | undefined;
}

/** What one test of a sweep has shown of one mutant. */
export type Finding =
  /** It ran the mutant's code, and passed. */
  | 'passed'
  /** It passed without coming there. */
  | 'missed'
  /** It failed twice, from its first attempt on, and then passed without the mutant. */
  | 'killed'
  /** It failed, and then passed without the mutant, but perhaps only from what its earlier attempts had left. */
  | 'suspect'
  /** It failed, and then passed with the same mutant. */
  | 'unsteady'
  /** It failed without the mutant too. */
  | 'broken';

export type MutationMessage =
  /** The switches that were passed while these were running. */
  | { type: 'reached'; ids: string[]; mutants: number[]; cost: Cost }
  /** A sweep turns to this mutant. */
  | { type: 'trying'; id: string; mutant: number }
  | { type: 'tried'; id: string; mutant: number; finding: Finding }
  | { type: 'tried-again'; id: string; hasFailed: boolean }
  /** Those of a team whose code a test has run. */
  | { type: 'ran'; id: string; mutants: number[] }
  /** It has gone on for so much longer than usual that it is being stopped. */
  | { type: 'runaway'; id: string };
