// Which of a file's tests run, and in what order (utils/collect.ts and run.ts of @vitest/runner).
import type { FileRun, TestNode } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { parseTagsFilter } from '../tags.js';
import { configOf, optionsOf } from './file.js';
import { viewOf } from './view.js';

const { now } = Date;

/** The tests and groups whose `.only` counts. Since Vitest 4, a group's gives way to one inside it. */
const focusOf = perFile((run): Set<TestNode> => {
  const marked = run.root.flatten().filter(({ options }) => options.only);
  const holdsAnother = (node: TestNode): boolean => !!node.find((inner) => inner !== node && inner.options.only);
  return new Set(optionsOf(run).version < 4 ? marked : marked.filter((node) => !holdsAnother(node)));
});

const tagsFilterOf = perFile((run) => parseTagsFilter(configOf(run).tagsFilter ?? [], configOf(run).tags ?? []));

export function matchesTags(run: FileRun, tags: string[]): boolean {
  return tagsFilterOf(run)(tags);
}

export function isLeftOutByOnly(run: FileRun, node: TestNode): boolean {
  const focus = focusOf(run);
  return focus.size > 0 && !node.isWithin((outer) => focus.has(outer));
}

function titlesOf({ parent, title }: TestNode): string[] {
  return parent ? [...titlesOf(parent), title] : [];
}

export function skipReasonOf(run: FileRun, test: TestNode): string | undefined {
  const { testNamePattern } = configOf(run);
  if (isLeftOutByOnly(run, test)) return 'another test has .only';
  if (
    testNamePattern &&
    !titlesOf(test)
      .join(optionsOf(run).version < 5 ? ' ' : ' > ')
      .match(testNamePattern)
  )
    return 'testNamePattern leaves it out';
  return matchesTags(run, viewOf(run, test).tags) ? undefined : 'the filter of tags leaves it out';
}

/** The order that Vitest has for a seed (random.ts of @vitest/utils). */
function shuffled<Item>(items: Item[], seed: number): Item[] {
  const order = [...items];
  for (let last = order.length - 1; last >= 0; last--) {
    const wave = Math.sin(seed + order.length - 1 - last) * 10_000;
    const chosen = Math.floor((wave - Math.floor(wave)) * (last + 1));
    [order[last], order[chosen]] = [order[chosen] as Item, order[last] as Item];
  }
  return order;
}

const seedOf = perFile((run) => configOf(run).sequence?.seed ?? now());

/** Each stretch of children that are not concurrent is shuffled by itself, its groups apart from its tests. */
export function order(run: FileRun, group: TestNode, children: readonly TestNode[]): TestNode[] {
  if (!(viewOf(run, group).shuffle ?? configOf(run).sequence?.shuffle)) return [...children];
  const seed = seedOf(run);
  const isConcurrent = (node: TestNode | undefined): boolean => !!node?.inherited('concurrent');
  const stretches: TestNode[][] = [];
  for (const [index, child] of children.entries()) {
    if (index === 0 || isConcurrent(child) !== isConcurrent(children[index - 1])) stretches.push([]);
    stretches.at(-1)?.push(child);
  }
  return stretches.flatMap((stretch) => {
    if (isConcurrent(stretch[0])) return stretch;
    const kinds = [stretch.filter(({ kind }) => kind === 'group'), stretch.filter(({ kind }) => kind !== 'group')];
    return shuffled(kinds, seed).flatMap((nodes) => shuffled(nodes, seed));
  });
}
