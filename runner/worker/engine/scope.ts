import { AsyncLocalStorage } from 'node:async_hooks';
import type { Entry } from './attempt.js';
import { session } from './file-run.js';

/** What the code that is running was started by. It follows timers, promises and callbacks. */
export interface Scope {
  entry: Entry;
  /** Inside `knownIssue`: counts the failures that it excuses. */
  excused?: { count: number; isOver: boolean };
  /** Inside `exits`: takes the code of `process.exit`, and returns whether it did. */
  takeExit?: (code: unknown) => boolean;
}

export const scopes: AsyncLocalStorage<Scope> = new AsyncLocalStorage();

/** A timer or server that a failed attempt started may serve the retry, and later tests, so what it finds counts. */
function standing(entry: Entry): Entry {
  const { node } = entry;
  return entry.isSuperseded
    ? standing((node.entry === entry ? node.parent?.entry : node.entry) ?? (session.root.entry as Entry))
    : entry;
}

export function currentScope(): Scope {
  const scope = scopes.getStore();
  // A dependency's queue or socket may still carry the context of an earlier file.
  if (scope?.entry.session !== session) return { entry: session.running ?? (session.root.entry as Entry) };
  return scope.entry.isSuperseded || scope.excused?.isOver ? { entry: standing(scope.entry) } : scope;
}

/** Like the scope's entry, but a server that a hook started speaks for the test which is calling it. */
export function nearestTestEntry(): Entry {
  const { entry } = currentScope();
  return entry.aside === undefined || entry.step?.during?.endsWith('hook') ? entry : (session.running ?? entry);
}
