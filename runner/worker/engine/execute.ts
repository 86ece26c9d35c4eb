// Walks the tree. A file or a running test takes children at any time, so each has a queue.
import { createFailure } from '../../protocol/failure.js';
import { Attempt, type TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';
import { setUp, tearDown } from './hooks.js';
import { runTest } from './run-test.js';
import { type Planned, plan } from './select.js';

interface Queue {
  /** How many of the parent's children have been planned. */
  admitted: number;
  items: Planned[];
  taken: number;
  lanes: number;
  work: Set<Promise<unknown>>;
}

const queues = new WeakMap<TestNode, Queue>();

function queueOf(parent: TestNode): Queue {
  const queue = queues.get(parent) ?? { admitted: 0, items: [], taken: 0, lanes: 0, work: new Set() };
  queues.set(parent, queue);
  return queue;
}

function blockerOf(node: TestNode | undefined): TestNode['blocker'] {
  return node && (node.blocker ?? blockerOf(node.parent));
}

function isBailing(run: FileRun): boolean {
  return run.failedTests >= (run.assignment.bail ?? Number.POSITIVE_INFINITY);
}

/** Gives a test that will not run its result. Returns false if it is to run. */
function passOver(run: FileRun, { node, skip }: Planned): boolean {
  const blocker = skip === undefined ? blockerOf(node) : undefined;
  const reason = skip ?? (blocker?.isFault ? `not run: ${blocker.reason}` : blocker?.reason);
  if (reason === undefined && !isBailing(run)) return false;
  node.attempt = new Attempt(run.journal, node);
  if (blocker?.isFault && node.dialect.failsBlockedTests) {
    node.attempt.fail(createFailure('not-run', `Not run: ${blocker.reason}.`));
  } else node.attempt.skipReason = reason ?? 'not run: --bail';
  node.attempt.end(0);
  return true;
}

async function runGroup(run: FileRun, { node, children, runs }: Planned): Promise<void> {
  const hasHooks = runs && node.hooks && !blockerOf(node) && !isBailing(run);
  const queue = queueOf(node);
  queue.items = children;
  startLanes(run, node, queue);
  await untilEmpty(queue);
  if (hasHooks) await tearDown(run, node);
}

async function runLane(run: FileRun, parent: TestNode, queue: Queue): Promise<void> {
  queue.lanes++;
  while (queue.taken < queue.items.length) {
    const item = queue.items[queue.taken++] as Planned;
    if (parent.loading) await parent.loading;
    if (item.runs && parent.hooks && !blockerOf(parent) && !isBailing(run)) await setUp(run, parent);
    if (item.node.kind === 'group') await runGroup(run, item);
    else if (!passOver(run, item)) await runTest(run, item.node, cancelSubtests);
    item.node.onSettled?.();
  }
  queue.lanes--;
}

function track(queue: Queue, work: Promise<unknown>): void {
  const tracked = work.finally(() => queue.work.delete(tracked));
  queue.work.add(tracked);
}

function startLanes(run: FileRun, parent: TestNode, queue: Queue): void {
  const limit = parent.inherited('concurrency') ?? 1;
  while (queue.lanes < limit && queue.taken < queue.items.length) track(queue, runLane(run, parent, queue));
}

async function untilEmpty({ work }: Queue): Promise<void> {
  for (const item of work) await item;
}

/** Plans and starts the children that a file or a running test has gained. */
export function admit(run: FileRun, parent: TestNode): void {
  const queue = queueOf(parent);
  const fresh = parent.children.slice(queue.admitted);
  if (fresh.length === 0) return;
  const loading = fresh.flatMap((node) => node.flatten()).find((node) => node.loading)?.loading;
  if (loading) {
    track(
      queue,
      loading.then(() => admit(run, parent)),
    );
    return;
  }
  queue.admitted = parent.children.length;
  queue.items = queue.items.concat(plan(run, fresh));
  startLanes(run, parent, queue);
}

/** Runs all the children that a file or a running test has, and any that it gains meanwhile. */
export async function runChildren(run: FileRun, parent: TestNode): Promise<void> {
  const queue = queueOf(parent);
  do {
    admit(run, parent);
    await untilEmpty(queue);
  } while (queue.admitted < parent.children.length);
}

/** Ends the subtests that are left when their parent has thrown or timed out. */
async function cancelSubtests(run: FileRun, parent: TestNode): Promise<void> {
  const reason = 'its parent test ended first';
  parent.blocker ??= { reason, isFault: true };
  for (const { attempt } of parent.flatten().slice(1)) {
    if (!attempt?.step) continue;
    attempt.fail(createFailure('not-run', `Cancelled: ${reason}.`));
    attempt.isStopped = true;
    attempt.step.finish();
  }
  await runChildren(run, parent);
  queues.delete(parent);
}
