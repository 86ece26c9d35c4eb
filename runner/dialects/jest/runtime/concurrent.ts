// When the tests of `test.concurrent` start (jest-circus/src/run.ts). Jest 30 starts those of a group together, in the
// place of the first. Earlier versions start all of a file's after its own `beforeAll` hooks, ahead of any group's.
import { type GroupRun, type Planned, SafeWeakMap, type TestNode, unpatched } from '../../../engine/index.js';
import { circusOf } from './circus.js';
import { optionsOf } from './library.js';

const started = new SafeWeakMap<TestNode, Promise<void>>();

export const testsIn = (planned: Planned): Planned[] =>
  planned.node.kind === 'group' ? planned.children.flatMap(testsIn) : [planned];

export const hasStarted = ({ node }: Planned): boolean => started.has(node);

const isConcurrent = (group: GroupRun, child: Planned): boolean =>
  child.node.kind === 'test' && group.isConcurrent(child);

function startConcurrent(group: GroupRun, candidates: readonly Planned[]): Planned[] {
  const tests = unpatched(() => candidates.filter((test) => !hasStarted(test) && isConcurrent(group, test)));
  for (let index = 0; index < tests.length; index++) {
    const test = tests[index] as Planned;
    started.set(test.node, group.runChild(test));
  }
  return tests;
}

/** Runs a group's children in their order, but for the retries that are put off. */
export async function runChildrenOf(group: GroupRun): Promise<void> {
  const { run, node, children } = group;
  const circus = circusOf(run);
  if (!node.parent && optionsOf(run).version < 30)
    startConcurrent(
      group,
      unpatched(() => testsIn(group).filter(({ runs }) => runs)),
    );
  for (let index = 0; index < children.length; index++) {
    const child = children[index] as Planned;
    const test = child.runs || !circus.handler ? undefined : circus.testOf(child.node);
    if (test) await circus.dispatch('test_start', { test });
    if (test) await circus.dispatch(child.skip === 'todo' ? 'test_todo' : 'test_skip', { test });
    const together = !hasStarted(child) && isConcurrent(group, child) ? startConcurrent(group, children) : [child];
    for (let at = 0; at < together.length; at++) {
      const one = together[at] as Planned;
      await (started.get(one.node) ?? group.runChild(one));
    }
  }
}
