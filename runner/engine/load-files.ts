// Loads the test files of an assignment. Several share one root group, as they do under Mocha.
import { Attempt, type TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';
import { host } from './host.js';
import { pauseStep, runStep } from './step.js';
import type { TestFile } from './tree.js';

/** Evaluates a file, which registers its tests. */
type Load = (path: string) => unknown;

/** Loads one file of several in a step of its own, so that what it throws, or a hang, fails that file alone. */
async function loadOne(run: FileRun, index: number, timeout: number, load: Load): Promise<void> {
  const { root, journal } = run;
  const file = run.files[index] as TestFile;
  root.file = file;
  const attempt = new Attempt(journal, root, `:file${index}`, file.name);
  file.isPartlyLoaded = true;
  // It has already brought one process down.
  if (run.settled.has(attempt.id)) return;
  const known = root.children.length;
  const start = host.clock.now();
  await runStep({ run, attempt }, 'loading', timeout, () => load(file.path));
  file.isPartlyLoaded = attempt.isStopped || attempt.hasFailed;
  // The checks at the top level were counted when the file was first loaded.
  if (run.assignment.settled) journal.takePassed();
  for (let child = known; child < root.children.length; child++)
    (root.children[child] as TestNode).options.skip ??= attempt.skipReason;
  attempt.end(host.clock.now() - start);
}

/** Is called within the step that loads the assignment. */
export async function loadFiles(run: FileRun, load: Load): Promise<void> {
  const { files, root, attempt } = run;
  const first = root.file;
  if (!run.assignment.files) return void (await load(first.path));
  const timeout = attempt.step?.timeout ?? 0;
  await pauseStep(attempt, async () => {
    for (let index = 0; index < files.length; index++) await loadOne(run, index, timeout, load);
    root.file = first;
  });
}
