// The one place where the running file and test are looked up. It is for the calls that users make, and for what
// the host calls on their behalf. All else is handed what it needs.
import type { CheckError } from '../../src/failure/check-error.js';
import type { Failure } from '../protocol/failure.js';
import type { Attempt } from './attempt.js';
import type { FileRun } from './file-run.js';
import { host } from './host.js';

/** One input of a property, or one try of `eventually`. Its failures are held back, since another may take its place. */
export interface Trial {
  failures: Failure[];
  /** If present, its checks that pass are held back too, and counted here. */
  passed?: number;
  isOver: boolean;
}

/** What the code that is running was started by. It follows timers, promises and callbacks. */
export interface Scope {
  run: FileRun;
  attempt: Attempt;
  /** Inside `knownIssue`: counts the failures that it excuses, which are all unless it has `fits`. */
  excused?: { count: number; isOver: boolean; fits?: ((error: unknown) => boolean) | undefined };
  trial?: Trial;
  /** Inside `warns`: takes a warning, and returns whether it did. */
  takeWarning?: (warning: CheckError) => boolean;
  /** Inside `exits`: takes the code of `process.exit`, and returns whether it did. */
  takeExit?: (code: unknown) => boolean;
}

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
  return host.context.run(scope, action, scope.attempt);
}

/** The attempt that has replaced one. A timer or server of a failed attempt may serve the retry, so its failures count. */
function successorOf(run: FileRun, attempt: Attempt): Attempt {
  const { node } = attempt;
  if (!attempt.isSuperseded) return attempt;
  return successorOf(run, (node.attempt === attempt ? node.parent?.attempt : node.attempt) ?? run.attempt);
}

export function currentScope(): Scope {
  const run = latestRun;
  const scope = host.context.getStore() as Scope | undefined;
  // A shared package's queue or socket may still carry the context of an earlier file.
  if (scope?.run !== run) return { run, attempt: run.running ?? run.attempt };
  return scope.attempt.isSuperseded || scope.excused?.isOver
    ? { run, attempt: successorOf(run, scope.attempt) }
    : scope;
}

const endsWith = Function.prototype.call.bind(String.prototype.endsWith);
const isInHook = ({ step }: Attempt): boolean => endsWith(step?.during ?? '', 'hook');

/** The scope's attempt, or the running test if the code was left behind by a hook or the file, as a server is. */
export function nearestAttempt(): Attempt {
  const { run, attempt } = currentScope();
  return attempt.aside === undefined || isInHook(attempt) ? attempt : (run.running ?? attempt);
}
