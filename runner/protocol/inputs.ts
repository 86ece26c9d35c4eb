// What one run of a test file was seen to depend on.

import { sep } from 'node:path';
import type { PathQuestion } from '../platform/fingerprint.js';

/** The path counts from the root, or is absolute. The answer is a short hash. */
export type PathInput = [question: PathQuestion, path: string, answer: string];

export interface Inputs {
  paths: PathInput[];
  /** The paths that it wrote, each as it was before and as it was left. */
  written: PathInput[];
  /** The environment variables that were read, by name alone. */
  variables: string[];
  /** The names of all variables were read. */
  listsVariables: boolean;
  /** What it did that cannot be observed, as in "started a process". */
  unobservable?: string | undefined;
}

/** Whether a change to a file could alter the answer to a question. Both paths are absolute. */
export function bearsOn(change: string, question: PathQuestion, path: string): boolean {
  if (change === path) return true;
  return change.startsWith(path + sep) ? question !== 'content' : question === 'stem' && change.startsWith(`${path}.`);
}
