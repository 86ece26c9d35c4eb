// Runs a test's function, its plan and its subtests: Test.prototype.run in Node's lib/internal/test_runner/test.js.
import {
  cancelChildren,
  recordThrown,
  runChildren,
  SafeWeakMap,
  type Scope,
  type TestNode,
} from '../../../engine/index.js';
import { nextTurn } from '../../../platform/originals.js';
import { NODE_VERSION } from '../options.js';
import { type Body, invoke, NodeContext } from './context.js';
import type { Options } from './parameters.js';

const expectations = new SafeWeakMap<TestNode, unknown>();

/** Notes the option `expectFailure`, which Node 24 added. A suite's is for its tests. */
export function expectFailure(node: TestNode, given: unknown): void {
  const inherited = node.parent?.kind === 'group' ? expectations.get(node.parent) : undefined;
  if (NODE_VERSION >= 24 && (given || inherited)) expectations.set(node, given || inherited);
}

/** Throws unless `work` fails in the way that `expected` describes. */
async function verifyFailure(expected: unknown, work: Promise<void>): Promise<void> {
  const keys = Object.keys(typeof expected === 'object' ? (expected as object) : {});
  const isWrapped = keys.length > 0 && keys.every((key) => key === 'match' || key === 'label');
  const match = isWrapped ? (expected as { match?: unknown }).match : expected;
  const { rejects } = process.getBuiltinModule('node:assert');
  const message = 'The test was expected to fail.';
  await (/object|function/.test(typeof match) ? rejects(work, match as RegExp) : rejects(work, message));
}

function stopOnAbort(scope: Scope, signal: AbortSignal): void {
  const { attempt } = scope;
  signal.throwIfAborted();
  const stop = (): void => {
    if (!attempt.node.isOpen) return;
    recordThrown(scope, signal.reason);
    attempt.step?.finish();
  };
  signal.addEventListener('abort', stop, { once: true });
}

/**
 * Before Node 24, a test did not wait for its subtests. Node runs them one after another in microtasks, and we take a
 * turn for each, so only those are cancelled that Node certainly would: one that is waiting for a later turn, and
 * all but the first of a function that never waited. An `after` or `afterEach` hook might have given them time.
 */
async function cancelUnawaited({ attempt }: Scope, hasWaited: boolean): Promise<void> {
  const { node } = attempt;
  if (attempt.cleanups || node.isWithin(({ hooks }) => hooks?.afterEach)) return;
  const reason = 'its parent test did not wait for it';
  const isSerial = (node.inherited('concurrency') ?? 1) === 1;
  for (let index = 1; !hasWaited && isSerial && index < node.children.length; index++)
    node.children[index]?.block(reason);
  const waiting = node.find((inner) => inner !== node && inner.attempt?.step)?.attempt?.step;
  if (!waiting) return;
  await nextTurn();
  if (!waiting.isFinished) cancelChildren(node, reason);
}

async function runAll(scope: Scope, context: NodeContext, body: Body | undefined, options: Options): Promise<void> {
  const { node } = scope.attempt;
  if (options.signal) stopOnAbort(scope, options.signal);
  // Node runs a test whose `skip` is null, 0 or empty, and yet reports it as skipped.
  if (options.skip !== undefined && options.skip !== false) context.skip();
  if (options.plan) context.plan(options.plan);
  const result = body && invoke(scope, body, context);
  let hasWaited = false;
  // This is set only if `result` takes longer than a promise that is already resolved.
  void (async () => {
    await undefined;
    await undefined;
    hasWaited = true;
  })();
  await result;
  const wasPrompt = !hasWaited;
  // Node's own steps take these turns before it counts, and suites have come to rely on them.
  for (let turn = 0; turn < 3; turn++) await undefined;
  if (NODE_VERSION < 24 && node.children.length > 0 && !node.loading) await cancelUnawaited(scope, !wasPrompt);
  if (node.loading) await node.loading;
  node.holdUntil(undefined);
  if (node.children.length > 0) await runChildren(scope.run, node);
  await NodeContext.verifyPlan(context);
}

export function runBody(scope: Scope, context: NodeContext, body: Body | undefined, options: Options): Promise<void> {
  const expected = expectations.get(scope.attempt.node);
  const work = runAll(scope, context, body, options);
  return expected ? verifyFailure(expected, work) : work;
}
