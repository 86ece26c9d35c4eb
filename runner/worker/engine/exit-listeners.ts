import type { Entry } from './attempt.js';
import { recordThrown } from './record.js';
import { scopes } from './scope.js';

/** Suites verify things in these, counting on a process of their own that ends with the file. */
export function runExitListeners(entry: Entry, listeners: NodeJS.ExitListener[] = process.listeners('exit')): void {
  for (const listener of listeners) {
    try {
      scopes.run({ entry }, () => listener.call(process, Number(process.exitCode ?? 0)));
    } catch (thrown) {
      recordThrown({ entry }, thrown);
    }
  }
}
