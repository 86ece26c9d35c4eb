// Vitest's hooks: how they are defined, and the order in which those of one kind run (run.ts of @vitest/runner).
import { isThenable } from '../../../../src/failure/condition.js';
import {
  type Attempt,
  append,
  currentScope,
  type FileRun,
  type FixtureSet,
  failureOf,
  type Hook,
  type HookKind,
  isCollecting,
  openGroup,
  pauseStep,
  SafeWeakMap,
  type TestNode,
  unpatched,
} from '../../../engine/index.js';
import { NativePromise } from '../../../platform/originals.js';
import { isAtLeast } from '../options.js';
import { type Callback, configOf, hookTimeoutOf, optionsOf, type Untyped } from './file.js';
import { fieldsOf, provideFixtures } from './fixtures.js';
import { viewOf } from './view.js';

export type AroundKind = 'aroundEach' | 'aroundAll';

/** A hook that wraps other work, and gets a function that does it. */
export type AroundHook = (inner: () => Promise<void>) => Hook;

/** What a hook for each test needs of the attempt that it runs in. */
export interface Host {
  context: Untyped;
  fixtures: FixtureSet | undefined;
  /** Takes the function that the hook returned. */
  addCleanup(hook: Hook): void;
}

const aroundHooks = new SafeWeakMap<TestNode, Record<AroundKind, AroundHook[]>>();

export function aroundHooksOf(group: TestNode): Record<AroundKind, AroundHook[]> {
  if (!aroundHooks.has(group)) aroundHooks.set(group, { aroundEach: [], aroundAll: [] });
  return aroundHooks.get(group) as Record<AroundKind, AroundHook[]>;
}

export function sequenceOf(run: FileRun): string {
  return configOf(run).sequence?.hooks ?? (optionsOf(run).version < 2 ? 'parallel' : 'stack');
}

/** Hooks that start together, as one that has the longest of their time limits. */
function together(hooks: readonly Hook[]): Hook {
  const timeout = Math.max(...hooks.map((hook) => hook.timeout ?? 0));
  const action = (attempt: Attempt): unknown => NativePromise.all(hooks.map(async (hook) => hook.action(attempt)));
  return { label: (hooks[0] as Hook).label, timeout, action };
}

/** Hooks of one kind and group, in the order that they run. With `stack`, those that tear down run last first. */
export function inSequence(hooks: readonly Hook[] = [], sequence: string, isTeardown: boolean): readonly Hook[] {
  if (hooks.length < 2) return hooks;
  return unpatched(() =>
    sequence === 'parallel' ? [together(hooks)] : sequence === 'stack' && isTeardown ? hooks.toReversed() : hooks,
  );
}

/** The functions that hooks returned. Before Vitest 3 they all start together. */
export function cleanupsInSequence(run: FileRun, cleanups: Hook[]): readonly Hook[] {
  return inSequence(cleanups, optionsOf(run).version < 3 ? 'parallel' : sequenceOf(run), true);
}

/** Calls a function with a context that has the fixtures which it names. It waits only if there are any. */
export function callWithFixtures(
  run: FileRun,
  { fixtures, context }: Omit<Host, 'addCleanup'>,
  named: () => string[],
  call: () => unknown,
  isForGroup = false,
): unknown {
  if (!fixtures || fixtures.names.length === 0) return call();
  return provideFixtures(run, fixtures, unpatched(named), context, isForGroup).then(call);
}

/** Calls the user's hook. `leading` are the arguments that come before the context. */
function callHook(run: FileRun, kind: string, fn: Callback, host: Host, group: TestNode, leading: unknown[]): unknown {
  const isForGroup = kind.endsWith('All');
  const suite = viewOf(run, group);
  if (isForGroup && !isAtLeast(optionsOf(run), 4, 1)) return fn(suite);
  const named = (): string[] => fieldsOf(fn, leading.length, `A ${kind} hook`);
  if (isForGroup && !host.fixtures && fn.length > leading.length && unpatched(named).length > 0)
    throw new Error(`The ${kind} hook names fixtures, but has none. Call it as test.${kind}().`);
  return callWithFixtures(run, host, named, () => fn(...leading, host.context, suite), isForGroup);
}

/** The step of a hook that wraps `inner`. Its set-up and its teardown each have the whole time limit. */
async function wrap(kind: string, attempt: Attempt, call: (use: Callback) => unknown, inner: () => Promise<void>) {
  const { step } = attempt;
  const callback = kind === 'aroundEach' ? 'runTest()' : 'runSuite()';
  let work: Promise<void> | undefined;
  const use = async (): Promise<void> => {
    if (step?.isFinished) throw new Error(`The ${kind} hook called ${callback} after it had timed out.`);
    if (work) throw new Error(`The \`${callback}\` callback was called multiple times in the \`${kind}\` hook.`);
    work = pauseStep(attempt, inner);
    await work;
  };
  try {
    await call(use);
  } finally {
    await work;
  }
  if (!work) throw new Error(`The \`${callback}\` callback was not called in the \`${kind}\` hook.`);
}

/**
 * `beforeEach` or one of its kin. `hostOf` finds what the hook runs for. `fixturesOf` gives those of the `test` that a
 * group's hook was taken from.
 */
export function createHook(
  kind: HookKind | AroundKind,
  hostOf: (attempt: Attempt) => Host,
  fixturesOf?: (group: TestNode) => FixtureSet | undefined,
): Callback {
  return (fn: Callback, given?: number): void => {
    if (typeof fn !== 'function') throw new TypeError(`${kind}() takes a function, not ${typeof fn}.`);
    const scope = currentScope();
    const { run } = scope;
    // Vitest adds such a hook to a list that it has already read. Packages do this when a test imports them.
    if (!isCollecting(scope) && run.assignment.dialect === 'vitest') {
      const message = `${kind}() was called after the tests were collected, so its hook never runs.`;
      scope.attempt.fail({ ...failureOf(scope, new Error(message)), severity: 'warning' });
      return;
    }
    const group = openGroup(scope, kind);
    const timeout = given ?? hookTimeoutOf(run);
    const label = `${kind} hook`;
    const call = (attempt: Attempt, ...leading: unknown[]): unknown => {
      const host = hostOf(attempt);
      if (kind.endsWith('All'))
        return callHook(run, kind, fn, { ...host, fixtures: fixturesOf?.(group) }, group, leading);
      return callHook(run, kind, fn, host, attempt.node.parent ?? group, leading);
    };
    if (kind === 'aroundEach' || kind === 'aroundAll') {
      append(aroundHooksOf(group)[kind], (inner) => ({
        label,
        timeout,
        action: (attempt) => wrap(kind, attempt, (use) => call(attempt, use), inner),
      }));
      return;
    }
    const action = (attempt: Attempt): unknown => {
      const keep = (result: unknown): void => {
        if (typeof result === 'function' && kind.startsWith('before'))
          hostOf(attempt).addCleanup({ label: `clean-up of a ${label}`, timeout, action: () => result() });
      };
      const result = call(attempt);
      // The step waits for the hook's own promise, since suites rely on how few turns pass before the next one.
      if (isThenable(result)) result.then(keep, () => undefined);
      else keep(result);
      return result;
    };
    group.addHook(kind, { label, timeout, action });
  };
}
