// Walks the tree. A file or a running test takes children at any time, so each has a queue.
import { createFailure } from '../protocol/failure.js';
import { Attempt, type TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';
import { cleanUpGroup, setUp, tearDown } from './hooks.js';
import { lazyPart } from './host.js';
import type { Overlap } from './overlap.js';
import { Pending, queueOf, resetQueue } from './queue.js';
import { recordThrown } from './record.js';
import type { Planned } from './rule-functions.js';
import { runTest } from './run-test.js';
import { plan } from './select.js';
import { append, unpatched } from './unpatched.js';

const loadOverlap = lazyPart<typeof import('./overlap.js')>('overlap');

/** The file's rules of overlap, unless all so far, this node included, runs one at a time. */
function overlapAt(run: FileRun, node: TestNode): Overlap | undefined {
  if (!run.overlap && (node.inherited('concurrent') || (node.inherited('concurrency') ?? 1) > 1))
    run.overlap = unpatched(() => new (loadOverlap().Overlap)(run.assignment.suspects));
  return run.overlap;
}

function blockerOf(node: TestNode | undefined): TestNode['blocker'] {
  return node && (node.blocker ?? blockerOf(node.parent));
}

function isBailing({ assignment, failedTests, root }: FileRun): boolean {
  if (root.rules.bailsBetweenFiles && !assignment.mutation) return false;
  return failedTests >= (assignment.bail ?? Number.POSITIVE_INFINITY);
}

function mayEnter(run: FileRun, group: TestNode): boolean {
  return !run.options.list && !blockerOf(group) && !isBailing(run);
}

/** Gives a test that will not run its result. Returns false if it is to run. */
function passOver(run: FileRun, { node, skip: planned }: Planned): boolean {
  // A hook may have marked it since it was planned.
  const skip = planned ?? node.inherited('skip');
  const blocker = skip === undefined ? blockerOf(node) : undefined;
  const reason = skip ?? (blocker?.isFault ? `not run: ${blocker.reason}` : blocker?.reason);
  if (reason === undefined && !isBailing(run)) return false;
  node.attempt = new Attempt(run.journal, node);
  if (blocker?.isFault && node.rules.failsBlockedTests) {
    node.attempt.fail(createFailure('not-run', `Not run: ${blocker.reason}.`));
  } else node.attempt.skipReason = reason ?? 'not run: --bail';
  node.attempt.end(0);
  return true;
}

/** Runs the children that are queued, and then the retries that they put off. */
async function runQueue(run: FileRun, parent: TestNode): Promise<void> {
  const queue = queueOf(parent);
  startConsumers(run, parent);
  await queue.untilEnded();
  while (queue.retried < queue.retries.length) {
    const test = queue.retries[queue.retried++] as TestNode;
    while (!(await runTest(run, test, cancelSubtests)));
    test.onSettled?.();
  }
}

/** Queues the children of a group that have not been started. */
function queueRest({ node, children }: Planned): void {
  const { items, started } = queueOf(node);
  for (let index = 0; index < children.length; index++) {
    const child = children[index] as Planned;
    if (!started.has(child)) append(items, child);
    if (node.rules.runGroup) started.add(child);
  }
}

/** Lets the dialect run a group's hooks and children, and sees to it that every child gets a result. */
async function runGroupByRules(run: FileRun, group: Planned): Promise<void> {
  const { node, children } = group;
  const queue = queueOf(node);
  const runChild = async (child: Planned): Promise<void> => {
    const own = queueOf(child.node.parent as TestNode);
    if (own.started.has(child)) return;
    own.started.add(child);
    overlapAt(run, child.node);
    await own.add(runItem(run, child));
  };
  const runChildren = (): Promise<void> => {
    queueRest(group);
    return runQueue(run, node);
  };
  if (node.parent) queue.admitted = node.children.length;
  const planAdded = (): Planned[] => (queue.admitted < node.children.length ? planNewChildren(run, node) : []);
  const isConcurrent = (child: Planned): boolean => !!overlapAt(run, child.node)?.isConcurrent(child.node);
  try {
    await node.rules.runGroup?.({ ...group, run, isConcurrent, runChild, runChildren, planAdded });
  } catch (thrown) {
    recordThrown({ run, attempt: node.attempt ?? run.attempt }, thrown);
  }
  await queue.untilEnded();
  if (queue.started.size < children.length) node.block('its group ended first');
  await runChildren();
  await cleanUpGroup(run, node);
}

async function runGroup(run: FileRun, group: Planned): Promise<void> {
  const { node, runs } = group;
  if (node.rules.runGroup && mayEnter(run, node)) return runGroupByRules(run, group);
  const isEmptyButRuns =
    node.rules.runsHooksWithoutTests && node.children.length === 0 && node.inherited('skip') === undefined;
  const hasHooks = (runs || isEmptyButRuns) && node.hooks && mayEnter(run, node);
  if (hasHooks && !runs) await setUp(run, node);
  queueRest(group);
  await runQueue(run, node);
  if (hasHooks) await tearDown(run, node);
}

async function runItem(run: FileRun, item: Planned): Promise<void> {
  const { node } = item;
  let isSettled = true;
  if (node.kind === 'group') await runGroup(run, item);
  else {
    const limit = item.runs && run.overlap?.needsSlot(node) ? run.overlap : undefined;
    const slot = limit?.enter(node);
    if (slot) await slot;
    if (!passOver(run, item)) isSettled = await runTest(run, node, cancelSubtests);
    limit?.leave();
  }
  if (isSettled) node.onSettled?.();
  else append(queueOf(node.parent as TestNode).retries, node);
}

/** Takes children off a queue one after another. Those that are marked `concurrent` are not waited for at once. */
async function consumeQueue(run: FileRun, parent: TestNode): Promise<void> {
  const queue = queueOf(parent);
  const overlapping = new Pending();
  queue.consumers++;
  while (queue.taken < queue.items.length) {
    const item = queue.items[queue.taken++] as Planned;
    const isConcurrent = overlapAt(run, item.node)?.isConcurrent(item.node);
    if (!isConcurrent && !overlapping.isEnded) await overlapping.untilEnded();
    if (parent.loading) await parent.loading;
    if (item.runs && parent.hooks && !parent.rules.runGroup && mayEnter(run, parent)) await setUp(run, parent);
    if (isConcurrent) overlapping.add(runItem(run, item));
    else await runItem(run, item);
    // More may be admitted meanwhile, and must wait their turn.
    if (isConcurrent && queue.taken === queue.items.length) await overlapping.untilEnded();
  }
  queue.consumers--;
}

function startConsumers(run: FileRun, parent: TestNode): void {
  const queue = queueOf(parent);
  const limit = overlapAt(run, parent)?.concurrencyOf(parent) ?? 1;
  while (queue.consumers < limit && queue.taken < queue.items.length) queue.add(consumeQueue(run, parent));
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

function planNewChildren(run: FileRun, parent: TestNode): Planned[] {
  const queue = queueOf(parent);
  const { admitted } = queue;
  queue.admitted = parent.children.length;
  return unpatched(() => plan(run, parent, parent.children.slice(admitted)));
}

/** Plans and starts the children that a file or a running test has gained. */
export function admit(run: FileRun, parent: TestNode): void {
  const queue = queueOf(parent);
  const { children } = parent;
  // A dialect that runs the file's root itself is given the children when the file has loaded.
  const isLeftToRules = !parent.parent && parent.rules.runGroup;
  if (isLeftToRules || queue.isWaitingToAdmit || queue.admitted === children.length) return;
  for (; queue.complete < children.length; queue.complete++) {
    const child = children[queue.complete] as TestNode;
    if (!child.find(isLoading)) continue;
    queue.add(admitOnceLoaded(run, parent, child));
    return;
  }
  const planned = planNewChildren(run, parent);
  for (let index = 0; index < planned.length; index++) append(queue.items, planned[index] as Planned);
  startConsumers(run, parent);
}

async function runRootByRules(run: FileRun): Promise<void> {
  const { root } = run;
  for (let node = root.find(isLoading); node; node = root.find(isLoading)) await node.loading;
  const children = planNewChildren(run, root);
  const runs = unpatched(() => children.some((child) => child.runs));
  await runGroup(run, { node: root, skip: undefined, children, runs });
}

/** Runs all the children that a file or a running test has, and any that it gains meanwhile. */
export async function runChildren(run: FileRun, parent: TestNode): Promise<void> {
  do {
    admit(run, parent);
    await (!parent.parent && parent.rules.runGroup ? runRootByRules(run) : runQueue(run, parent));
  } while (queueOf(parent).admitted < parent.children.length);
}

/** Fails the tests inside a group or test that are running, and blocks those that have not begun. */
export function cancelChildren(parent: TestNode, reason: string): void {
  parent.block(reason);
  const nodes = parent.flatten();
  for (let index = 1; index < nodes.length; index++) {
    const attempt = nodes[index]?.attempt;
    if (!attempt?.step) continue;
    attempt.fail(createFailure('not-run', `Cancelled: ${reason}.`));
    attempt.stop();
    attempt.step.finish();
  }
}

/** Ends the subtests that are left when their parent has thrown or timed out. */
async function cancelSubtests(run: FileRun, parent: TestNode): Promise<void> {
  cancelChildren(parent, 'its parent test ended first');
  await runChildren(run, parent);
  resetQueue(parent);
}
