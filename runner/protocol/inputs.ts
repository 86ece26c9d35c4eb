// What one run of a test file was seen to depend on.

import type { PathQuestion } from '../platform/fingerprint.js';

/** The path counts from the root, or is absolute. The answer is a short hash. */
export type PathInput = [question: PathQuestion, path: string, answer: string];

export interface Inputs {
  paths: PathInput[];
  /** The environment variables that were read, by name alone. */
  variables: string[];
  /** The names of all variables were read. */
  listsVariables: boolean;
  /** What it did that cannot be observed, as in "started a process". */
  unobservable?: string | undefined;
}
