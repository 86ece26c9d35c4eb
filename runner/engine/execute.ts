// Walks the tree. A file or a running test takes children at any time, so each has a queue.
import { bundlePath } from '../../compiler/installation.js';
import { lazily } from '../../compiler/lazy.js';
import { createFailure } from '../protocol/failure.js';
import { Attempt, type TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';
import { setUp, tearDown } from './hooks.js';
import type { Overlap } from './overlap.js';
import { runTest } from './run-test.js';
import { type Planned, plan } from './select.js';
import { append, SafeWeakMap, unpatched } from './unpatched.js';

interface Work {
  work: Promise<unknown>[];
  /** How much of it is known to have ended. */
  ended: number;
}

interface Queue extends Work {
  /** How many of the parent's children have been planned. */
  admitted: number;
  /** How many are known to have all their own children. */
  complete: number;
  isWaitingToAdmit: boolean;
  items: Planned[];
  taken: number;
  lanes: number;
}

const queues = new SafeWeakMap<TestNode, Queue>();

const loadOverlap = lazily<typeof import('./overlap.js')>(bundlePath('overlap'));

/** The file's rules of overlap, unless all so far, this node included, runs one at a time. */
function overlapAt(run: FileRun, node: TestNode): Overlap | undefined {
  if (!run.overlap && (node.inherited('concurrent') || (node.inherited('concurrency') ?? 1) > 1))
    run.overlap = unpatched(() => new (loadOverlap().Overlap)(run.assignment.suspects));
  return run.overlap;
}

function queueOf(parent: TestNode): Queue {
  const queue = queues.get(parent) ?? {
    admitted: 0,
    complete: 0,
    isWaitingToAdmit: false,
    items: [],
    taken: 0,
    lanes: 0,
    work: [],
    ended: 0,
  };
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

async function runItem(run: FileRun, item: Planned): Promise<void> {
  const { node } = item;
  if (node.kind === 'group') await runGroup(run, item);
  else {
    const limit = item.runs && run.overlap?.needsPlace(node) ? run.overlap : undefined;
    const place = limit?.enter(node);
    if (place) await place;
    if (!passOver(run, item)) await runTest(run, node, cancelSubtests);
    limit?.leave();
  }
  node.onSettled?.();
}

async function runLane(run: FileRun, parent: TestNode, queue: Queue): Promise<void> {
  const overlapping: Work = { work: [], ended: 0 };
  queue.lanes++;
  while (queue.taken < queue.items.length) {
    const item = queue.items[queue.taken++] as Planned;
    const isConcurrent = overlapAt(run, item.node)?.isConcurrent(item.node);
    if (!isConcurrent && overlapping.ended < overlapping.work.length) await untilEmpty(overlapping);
    if (parent.loading) await parent.loading;
    if (item.runs && parent.hooks && !blockerOf(parent) && !isBailing(run)) await setUp(run, parent);
    if (isConcurrent) append(overlapping.work, runItem(run, item));
    else await runItem(run, item);
    // More may be admitted meanwhile, and must wait their turn.
    if (isConcurrent && queue.taken === queue.items.length) await untilEmpty(overlapping);
  }
  queue.lanes--;
}

function startLanes(run: FileRun, parent: TestNode, queue: Queue): void {
  const limit = overlapAt(run, parent)?.lanesOf(parent) ?? 1;
  while (queue.lanes < limit && queue.taken < queue.items.length) append(queue.work, runLane(run, parent, queue));
}

async function untilEmpty(pending: Work): Promise<void> {
  for (let index = pending.ended; index < pending.work.length; index++) {
    await pending.work[index];
    if (pending.ended === index) pending.ended++;
  }
}

const isLoading = (node: TestNode): unknown => node.loading;

async function admitOnceLoaded(run: FileRun, parent: TestNode, child: TestNode): Promise<void> {
  const queue = queueOf(parent);
  const nodes = child.flatten();
  queue.isWaitingToAdmit = true;
  for (let index = 0; index < nodes.length; index++) if (nodes[index]?.loading) await nodes[index]?.loading;
  queue.isWaitingToAdmit = false;
  admit(run, parent);
}

/** Plans and starts the children that a file or a running test has gained. */
export function admit(run: FileRun, parent: TestNode): void {
  const queue = queueOf(parent);
  const { children } = parent;
  if (queue.isWaitingToAdmit || queue.admitted === children.length) return;
  for (; queue.complete < children.length; queue.complete++) {
    const child = children[queue.complete] as TestNode;
    if (!child.find(isLoading)) continue;
    append(queue.work, admitOnceLoaded(run, parent, child));
    return;
  }
  unpatched(() => {
    for (const item of plan(run, children.slice(queue.admitted))) queue.items.push(item);
  });
  queue.admitted = children.length;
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
  const nodes = parent.flatten();
  for (let index = 1; index < nodes.length; index++) {
    const attempt = nodes[index]?.attempt;
    if (!attempt?.step) continue;
    attempt.fail(createFailure('not-run', `Cancelled: ${reason}.`));
    attempt.isStopped = true;
    attempt.step.finish();
  }
  await runChildren(run, parent);
  queues.delete(parent);
}
