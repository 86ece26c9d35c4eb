// Adds tests and groups to the tree, for every style of writing them.
import { isThenable } from '../../../src/failure/condition.js';
import { Entry } from './attempt.js';
import { session } from './file-run.js';
import { callerFrames } from './frames.js';
import { recordThrown } from './record.js';
import { currentScope, scopes } from './scope.js';
import { runStep } from './step.js';
import { type Action, type Dialect, type NodeOptions, TestNode } from './tree.js';

/** The group whose body is running, or else the file. `caller` names the function in the error. */
export function openGroup(caller: string): TestNode {
  const { node, aside } = currentScope().entry;
  if (aside !== undefined && node.isOpen) return node;
  const where = node.kind === 'group' ? 'a hook, or after its group was collected' : 'a test';
  throw new Error(`${caller}() cannot be called inside ${where}. Call it at the top of the file or in a describe().`);
}

/** The lines of the test file that led here, if the run chooses tests by line. */
export function registrationLines(): number[] | undefined {
  return session.assignment.lines && callerFrames().flatMap(({ file, line }) => (file === session.name ? line : []));
}

export function addNode(
  kind: TestNode['kind'],
  parent: TestNode,
  dialect: Dialect,
  title: string,
  options: NodeOptions,
  body?: Action,
): TestNode {
  const node = new TestNode(kind, title, parent, dialect, options);
  node.body = body;
  node.lines = registrationLines();
  return node;
}

/** Runs a group's body, which registers its children. What it throws is charged to the group. */
export function collect(group: TestNode, body: Action): void {
  const entry = new Entry(group, group.id, group.name);
  const during = 'describe body';
  const close = (): void => {
    group.isOpen = false;
    group.loading = undefined;
    if (entry.skipReason !== undefined) group.options.skip ??= entry.skipReason;
    else if (entry.isStopped && group.dialect.failsBlockedTests) {
      group.blocker = { isFault: true, reason: `its ${during} failed` };
    }
  };
  group.entry = entry;
  group.isOpen = true;
  // No step is announced for a body that returns at once: the file's own covers it.
  entry.step = { during, timeout: 0, finish: () => undefined, setTimeout: () => undefined };
  try {
    const result = scopes.run({ entry }, body, entry);
    if (isThenable(result)) group.loading = runStep(entry, during, session.timeoutOf(group), () => result);
  } catch (thrown) {
    recordThrown({ entry }, thrown);
  }
  if (group.loading) {
    group.loading = group.loading.then(() => {
      entry.end(0);
      close();
    });
  } else {
    entry.step = undefined;
    close();
  }
}
