import { within } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { recordThrown } from '../../../engine/record.js';

/** Suites verify things in these, counting on a process of their own that ends with the file. */
export function runExitListeners(run: FileRun, listeners: NodeJS.ExitListener[] = process.listeners('exit')): void {
  const scope = { run, attempt: run.attempt };
  for (let index = 0; index < listeners.length; index++) {
    const listener = listeners[index] as NodeJS.ExitListener;
    try {
      within(scope, () => listener.call(process, Number(process.exitCode ?? 0)));
    } catch (thrown) {
      recordThrown(scope, thrown);
    }
  }
}
