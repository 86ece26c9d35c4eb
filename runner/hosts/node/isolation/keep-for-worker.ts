// The runner and the project's tools also open threads and set timers while a test file runs. Those are not the file's.

let depth = 0;

/** Runs `work`, whose timers and handles may outlive the test file. They must be unreferenced. */
export function keepForWorker<Result>(work: () => Result): Result {
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}

export function isKeptForWorker(): boolean {
  return depth > 0;
}
