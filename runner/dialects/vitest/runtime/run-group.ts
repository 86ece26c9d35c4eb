// The running of a file or a group: its hooks, and its children (runSuite in run.ts of @vitest/runner).
import {
  type Attempt,
  append,
  type GroupRun,
  type Hook,
  type Planned,
  runGroupHook,
  SafeWeakMap,
  type TestNode,
  unpatched,
} from '../../../engine/index.js';
import { NativePromise } from '../../../platform/originals.js';
import { isAtLeast } from '../options.js';
import { configOf, optionsOf, yieldAsVitest } from './file.js';
import { fileStoreOf } from './fixtures.js';
import { type AroundHook, aroundHooksOf, cleanupsInSequence, type Host, inSequence, sequenceOf } from './hooks.js';
import { delay } from './run-test.js';
import { isLeftOutByOnly } from './selection.js';

export const DEFAULT_CONCURRENCY = 5;

/** What the beforeAll hooks of each running group have returned. */
const cleanups = new SafeWeakMap<TestNode, Hook[]>();

/** What a group's hook runs for. In a file with other rules than Vitest's, the engine cleans up. */
export function hostOfGroup(attempt: Attempt): Host {
  const list = cleanups.get(attempt.node);
  return {
    context: {},
    fixtures: undefined,
    addCleanup: (hook) => (list ? append(list, hook) : attempt.addCleanup(hook)),
  };
}

/** Runs hooks one after another, as far as the first that is stopped. Gives that one's attempt. */
async function runHooks({ run, node }: GroupRun, hooks: readonly Hook[], key: string): Promise<Attempt | undefined> {
  for (let index = 0; index < hooks.length; index++) {
    const attempt = await runGroupHook(run, node, hooks[index] as Hook, `${key}${index}`);
    if (attempt.isStopped) return attempt;
    await yieldAsVitest(run);
  }
  return undefined;
}

/** Neighbours that are concurrent run together. Since Vitest 4.1, `maxConcurrency` holds for groups too. */
async function runChildren(group: GroupRun): Promise<void> {
  const { run, children } = group;
  const limit = configOf(run).maxConcurrency || DEFAULT_CONCURRENCY;
  let next = 0;
  const isConcurrent = (): boolean => next < children.length && group.isConcurrent(children[next] as Planned);
  const runRemaining = async (): Promise<void> => {
    while (isConcurrent()) await group.runChild(children[next++] as Planned);
  };
  while (next < children.length && isAtLeast(optionsOf(run), 4, 1)) {
    if (isConcurrent()) await NativePromise.all(Array.from({ length: Math.min(limit, children.length) }, runRemaining));
    else await group.runChild(children[next++] as Planned);
  }
  await group.runChildren();
}

async function runInsideAroundHooks(group: GroupRun): Promise<void> {
  const { run, node } = group;
  const sequence = sequenceOf(run);
  const returned: Hook[] = [];
  cleanups.set(node, returned);
  const stopped = await runHooks(group, inSequence(node.hooks?.beforeAll, sequence, false), 'before');
  if (stopped) node.block(stopped.hasFailed ? 'beforeAll hook failed' : (stopped.skipReason ?? ''), stopped.hasFailed);
  if (stopped && optionsOf(run).version < 5) returned.length = 0;
  await runChildren(group);
  if (await runHooks(group, inSequence(node.hooks?.afterAll, sequence, true), 'after')) return;
  await runHooks(group, cleanupsInSequence(run, returned), 'returned');
}

/** In Vitest, an error while a file is loaded or any of its groups is collected leaves the file with no tests. */
function isCollected(root: TestNode): boolean {
  return !root.find(({ kind, attempt }) => kind === 'group' && attempt?.isStopped && attempt.skipReason === undefined);
}

function verifyHasTests({ run, node }: GroupRun): void {
  const isSkipped = node.inherited('skip') !== undefined || isLeftOutByOnly(run, node);
  if (node.parent && !node.find(({ kind }) => kind !== 'group') && !isSkipped && !configOf(run).passWithNoTests)
    throw new Error(`No test found in suite ${node.title}`);
}

export async function runGroup(group: GroupRun): Promise<void> {
  const { run, node, runs } = group;
  if (!node.parent && !isCollected(node)) return node.block('the file could not be collected');
  verifyHasTests(group);
  if (!runs) return group.runChildren();
  const around = aroundHooksOf(node).aroundAll;
  const runFrom = async (index: number): Promise<void> => {
    if (index === around.length) await runInsideAroundHooks(group);
    else await runHooks(group, [(around[index] as AroundHook)(() => runFrom(index + 1))], `around${index}x`);
  };
  await runFrom(0);
  if (node.parent) return;
  await runHooks(
    group,
    unpatched(() => fileStoreOf(run).teardowns.splice(0).reverse()),
    'fixture',
  );
  // Vitest's worker still has results to send, so a timer that is due at once fires before it ends.
  if (run.activity.timersSet > 0) await delay(1);
}
