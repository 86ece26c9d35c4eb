// All that a dialect may use of the engine. It reads the fields of these objects, and changes them only by these calls.

export { callWithDone, type Done, follow } from './api/callback.js';
export { lazyTracker } from './api/mock.js';
export type { Action, Attempt, Hook, TestNode } from './attempt.js';
export { definingAt, findCallSite } from './call-site.js';
export { currentRun, currentScope, nearestAttempt, type Scope, within } from './current.js';
export { admit, cancelChildren, runChildren } from './execute.js';
export type { FileRun } from './file-run.js';
export { loadFixtures } from './fixtures/load.js';
export type { FixtureDefinition, FixtureSet } from './fixtures/set.js';
export { importerOf } from './frames.js';
export { hooksAround, runGroupHook, setUp } from './hooks.js';
export { loadMocks } from './mocks/load.js';
export { type ActualModule, type ModuleControl, markAsModule, needing } from './module-control.js';
export { endsQuietly, failureOf, recordFailure, recordThrown, skipAttempt } from './record.js';
export { addNode, collect, isCollecting, openGroup } from './register.js';
export type { GroupRun, NextAttempt, Planned, Uncaught, UncaughtVerdict } from './rule-functions.js';
export type { Rules } from './rules.js';
export { tryTestBody } from './run-attempt.js';
export { loadSnapshots } from './snapshots/load.js';
export type { Store } from './snapshots/store.js';
export type { Style } from './snapshots/style.js';
export type { Mismatch } from './snapshots/write-or-fail.js';
export { offTheClock, pauseStep, tryStep } from './step.js';
export type { CallSite, HookKind, NodeOptions } from './tree.js';
export { append, SafeMap, SafeSet, SafeWeakMap, takeLast, unpatched } from './unpatched.js';
export { unsupported, unsupportedError } from './unsupported.js';
