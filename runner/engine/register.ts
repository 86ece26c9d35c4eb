// Adds tests and groups to the tree, for every dialect.
import { isThenable } from '../../src/failure/condition.js';
import { type Action, Attempt, type StepControl, type TestNode } from './attempt.js';
import { definingAt, findCallSite } from './call-site.js';
import { type Scope, within } from './current.js';
import type { FileRun } from './file-run.js';
import { recordThrown } from './record.js';
import type { Rules } from './rules.js';
import { runStep } from './step.js';
import { type NodeOptions, TreeNode } from './tree.js';

/** Whether the caller is a group's body, or a file's, and so may add tests and hooks. */
export function isCollecting({ attempt: { node, aside } }: Scope): boolean {
  return aside !== undefined && node.isOpen;
}

/** The group whose body is running, or else the file. `caller` names the function in the error. */
export function openGroup(scope: Scope, caller: string): TestNode {
  const { node } = scope.attempt;
  if (isCollecting(scope)) return node;
  const where = node.kind === 'group' ? 'a hook, or after its group was collected' : 'a test';
  throw new Error(`${caller}() cannot be called inside ${where}. Call it at the top of the file or in a describe().`);
}

export function addNode(
  run: FileRun,
  kind: TestNode['kind'],
  parent: TestNode,
  rules: Rules,
  title: string,
  options: NodeOptions,
  body?: Action,
): TestNode {
  const node = new TreeNode(kind, title, parent, rules, options);
  node.body = body;
  node.site = findCallSite(run);
  return node;
}

/** Runs a group's body, which registers its children. What it throws fails the group. */
export function collect(run: FileRun, group: TestNode, body: Action): void {
  const attempt = new Attempt(run.journal, group, group.id, group.name);
  const scope = { run, attempt };
  const during = 'describe body';
  const close = (): void => {
    group.isOpen = false;
    group.loading = undefined;
    if (attempt.skipReason !== undefined) group.options.skip ??= attempt.skipReason;
    else if (attempt.isStopped && group.rules.failsBlockedTests) {
      group.block(`its ${during} failed`);
    }
  };
  group.attempt = attempt;
  group.isOpen = true;
  // No step is announced for a body that returns at once: the file's own covers it.
  const ignore = (): void => undefined;
  // The file's step also waits for what the body includes in its own.
  const include: StepControl['include'] = (work, cutShort) => run.attempt.step?.include(work, cutShort);
  attempt.step = {
    attempt,
    during,
    timeout: 0,
    remaining: 0,
    isFinished: false,
    isStopped: false,
    include,
    finish: ignore,
    giveUp: ignore,
    setTimeout: ignore,
    pause: ignore,
  };
  try {
    const result = definingAt(run, undefined, () => within(scope, body));
    if (isThenable(result)) group.loading = runStep(scope, during, run.timeoutOf(group), () => result);
  } catch (thrown) {
    recordThrown(scope, thrown);
  }
  if (group.loading) {
    group.loading = (async () => {
      await group.loading;
      attempt.end(0);
      close();
    })();
  } else {
    attempt.step = undefined;
    close();
  }
}
