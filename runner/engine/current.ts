// The one place where the running file and test are looked up. It is for the calls that users make, and for what
// Node calls on their behalf. All else is handed what it needs.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Failure } from '../protocol/failure.js';
import type { Attempt } from './attempt.js';
import type { FileRun } from './file-run.js';

/** One input of a property. Its failures are held back, since a smaller input may take its place. */
export interface Trial {
  failures: Failure[];
  isOver: boolean;
}

/** What the code that is running was started by. It follows timers, promises and callbacks. */
export interface Scope {
  run: FileRun;
  attempt: Attempt;
  /** Inside `knownIssue`: counts the failures that it excuses. */
  excused?: { count: number; isOver: boolean };
  trial?: Trial;
  /** Inside `exits`: takes the code of `process.exit`, and returns whether it did. */
  takeExit?: (code: unknown) => boolean;
}

const scopes: AsyncLocalStorage<Scope> = new AsyncLocalStorage();
let latestRun: FileRun;

/** Makes this the file that users' calls belong to. */
export function makeCurrent(run: FileRun): void {
  latestRun = run;
}

export function currentRun(): FileRun {
  return latestRun;
}

/** Calls the user's code, so that all which it starts belongs to `scope`. */
export function within<Result>(scope: Scope, action: (attempt: Attempt) => Result): Result {
  return scopes.run(scope, action, scope.attempt);
}

/** A timer or server that a failed attempt started may serve the retry, and later tests, so what it finds counts. */
function standing(run: FileRun, attempt: Attempt): Attempt {
  const { node } = attempt;
  if (!attempt.isSuperseded) return attempt;
  return standing(run, (node.attempt === attempt ? node.parent?.attempt : node.attempt) ?? run.attempt);
}

export function currentScope(): Scope {
  const run = latestRun;
  const scope = scopes.getStore();
  // A shared package's queue or socket may still carry the context of an earlier file.
  if (scope?.run !== run) return { run, attempt: run.running ?? run.attempt };
  return scope.attempt.isSuperseded || scope.excused?.isOver ? { run, attempt: standing(run, scope.attempt) } : scope;
}

const endsWith = Function.prototype.call.bind(String.prototype.endsWith);
const isInHook = ({ step }: Attempt): boolean => endsWith(step?.during ?? '', 'hook');

/** Like the scope's attempt, but a server that a hook started speaks for the test which is calling it. */
export function nearestAttempt(): Attempt {
  const { run, attempt } = currentScope();
  return attempt.aside === undefined || isInHook(attempt) ? attempt : (run.running ?? attempt);
}
