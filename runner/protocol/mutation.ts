// What the parent and a worker say to each other about mutants.

/** What a test, a hook or the loading of a file takes. A step is a switch that is passed, or a turn of a loop. */
export interface Cost {
  steps: number;
  ms: number;
}

/** In a volley a test kills if it fails this often with its mutant, and then passes without. */
export const VOLLEY_FAILURES = 2;

/** The part of an assignment that makes it a run for `mutate`. */
export interface MutationRun {
  /** By path, the texts that from now on stand for files. */
  texts: Record<string, string>;
  /** The number of the mutant that is on. */
  mutant?: number | undefined;
  /** In place of that, by the id of a test, the one that is on while it runs. */
  volley?: Record<string, number> | undefined;
  /** The most that it took with no mutant. Until that is known, the worker reports what is loaded and reached. */
  usual?: { loading: Cost; test: Cost } | undefined;
}

export type MutationMessage =
  /** The switches that were passed while these were running. */
  | { type: 'reached'; ids: string[]; mutants: number[]; cost: Cost }
  /** It has gone on for so much longer than usual that it is being stopped. */
  | { type: 'runaway'; id: string };
