// Runs a suite between its `before` and `after` hooks, as Runner.prototype.runSuite in Mocha's lib/runner.js does.
import {
  type Hook as EngineHook,
  type GroupRun,
  type Planned,
  runGroupHook,
  type TestNode,
  unpatched,
} from '../../../engine/index.js';
import { findLeaks, type MochaRun } from './mocha-run.js';
import { Hook, type Test } from './runnable.js';
import { suiteOf } from './suite.js';

/** Shows a hook the test that it is for. Gives Mocha's object for it, unless another API added it. */
export function prepareHook({ data }: EngineHook, test: Test | undefined): Hook | undefined {
  const hook = data instanceof Hook ? data : undefined;
  if (hook?.ctx) hook.ctx.currentTest = test;
  return hook;
}

/** Reports an error as a failed entry of a hook. `key` must be the same in any process. */
export async function reportHook(mocha: MochaRun, group: TestNode, hook: EngineHook, key: string, error: unknown) {
  const action = (): never => {
    throw error;
  };
  mocha.hasFailure = true;
  await runGroupHook(mocha.run, group, { ...hook, action }, key);
}

async function runHooks(mocha: MochaRun, group: TestNode, kind: 'beforeAll' | 'afterAll'): Promise<void> {
  const suite = suiteOf(mocha, group);
  const test = suite.tests[kind === 'beforeAll' ? 0 : suite.tests.length - 1];
  // A hook may add another.
  for (let index = 0; index < (group.hooks?.[kind]?.length ?? 0); index++) {
    const added = group.hooks?.[kind]?.[index] as EngineHook;
    const hook = prepareHook(added, test);
    const { isStopped, hasFailed, skipReason } = await runGroupHook(mocha.run, group, added, `${kind}${index}`);
    hook?.attach();
    mocha.hasFailure ||= hasFailed;
    const isSkipped = hook?.pending || skipReason !== undefined;
    if (isSkipped && kind === 'afterAll') {
      const error = new Error('this.skip() is not allowed in an after hook.');
      return reportHook(mocha, group, added, `skip${index}`, error);
    }
    if (isSkipped) for (const child of [...suite.tests, ...suite.suites]) child.pending = true;
    else if (isStopped && kind === 'beforeAll') group.block(`${added.label} failed`);
    if (isSkipped || isStopped) return;
    const leak = findLeaks(mocha);
    if (leak) await reportHook(mocha, group, added, `${kind}Leak${index}`, leak);
    if (hook?.ctx) delete hook.ctx.currentTest;
  }
}

function holdsTest({ node, children }: Planned): boolean {
  let found = node.kind !== 'group';
  for (let index = 0; !found && index < children.length; index++) found = holdsTest(children[index] as Planned);
  return found;
}

/** Blocks what `bail` keeps from running. */
export function bailOut(mocha: MochaRun, group: TestNode): boolean {
  const bails = mocha.hasFailure && !!suiteOf(mocha, group).bail();
  if (bails) group.block('not run: --bail', false);
  return bails;
}

/** The root comes here again for the suites that its hooks and tests define. Its `after` hooks wait for those. */
async function runRoot(mocha: MochaRun, group: GroupRun): Promise<void> {
  const { node } = group;
  if (mocha.stage === 'ended') return group.runChildren();
  const known = node.children.length;
  const hasHooks = mocha.stage !== 'loading' || holdsTest(group);
  if (hasHooks && mocha.stage === 'loading') {
    mocha.stage = 'root hooks';
    await runHooks(mocha, node, 'beforeAll');
  }
  mocha.stage = 'tests';
  await group.runChildren();
  const isBailing = mocha.hasFailure && mocha.run.assignment.bail !== undefined;
  if (node.children.length > known && !node.blocker && !isBailing) return;
  mocha.stage = 'ended';
  if (hasHooks) await runHooks(mocha, node, 'afterAll');
  if (mocha.tearDown)
    await runGroupHook(
      mocha.run,
      node,
      { label: 'mochaGlobalTeardown', action: mocha.tearDown, timeout: 0 },
      'fixtures',
    );
}

/** Runs a suite's children with those that its `before` hooks have added, tests first. */
async function runWithAdded(group: GroupRun): Promise<void> {
  const added = group.planAdded();
  const isLater = ({ node }: Planned): number => Number(node.kind === 'group');
  const all =
    added.length > 0 ? unpatched(() => [...group.children, ...added].sort((a, b) => isLater(a) - isLater(b))) : [];
  for (let index = 0; index < all.length; index++) await group.runChild(all[index] as Planned);
  await group.runChildren();
}

export async function runSuite(mocha: MochaRun, group: GroupRun): Promise<void> {
  const { node } = group;
  if (!node.parent) return runRoot(mocha, group);
  // Mocha runs the hooks even if all the tests are pending.
  const hasHooks = holdsTest(group) && !bailOut(mocha, node) && !suiteOf(mocha, node).isPending();
  const suite = suiteOf(mocha, node);
  suite.isSettingUp = true;
  if (hasHooks) await runHooks(mocha, node, 'beforeAll');
  suite.isSettingUp = false;
  await runWithAdded(group);
  if (hasHooks) await runHooks(mocha, node, 'afterAll');
}
