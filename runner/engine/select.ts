// Decides which of a file's tests belong to this run, and which of those are skipped.
import { createFailure } from '../protocol/failure.js';
import type { PlannedGroup, PlannedTest } from '../protocol/messages.js';
import { shuffled } from '../protocol/shuffle.js';
import { Attempt, type TestNode } from './attempt.js';
import type { FileRun } from './file-run.js';
import type { Planned } from './rule-functions.js';
import { assignTestIds, type RankOf, rankTests } from './test-ids.js';

export function matchesGrep({ options: { grep } }: FileRun, name: string): boolean {
  // Other runners join names with spaces, and their patterns should go on working.
  return grep === undefined || [name, name.replaceAll(' > ', ' ')].some((text) => new RegExp(grep).test(text));
}

/** The test names from `--failed`. Undefined, so that the whole file runs, if one of them is no longer a test. */
function chosenNames({ assignment: { names = [] } }: FileRun, all: TestNode[]): Set<string> | undefined {
  if (names.length === 0) return undefined;
  const tests = new Set(all.flatMap(({ name, kind }) => (kind === 'group' ? [] : name)));
  // It may be that of a subtest, which is not there until its parent runs.
  const isTest = (wanted: string): boolean =>
    [...`${wanted} > `.matchAll(/(?= > )/g)].some(({ index }) => tests.has(wanted.slice(0, index)));
  return names.every(isTest) ? new Set(names) : undefined;
}

function createFilter(run: FileRun, all: TestNode[], rankOf: RankOf | undefined): (test: TestNode) => boolean {
  const { settled, options } = run;
  const names = all[0]?.isInTest ? undefined : chosenNames(run, all);
  return (test) => {
    if (settled.has(test.id) || (test.kind === 'benchmark') !== !!options.isBenchmarking) return false;
    if (test.rules.leavesOut?.(run, test)) return false;
    if (test.isInTest) return true;
    if (rankOf && rankOf(test) === undefined) return false;
    if (names && !names.has(test.name)) return false;
    const chosen = test.file.lines;
    if (chosen && !test.isWithin(({ site }) => site?.lines?.some((line) => chosen.includes(line)))) return false;
    return matchesGrep(run, test.name);
  };
}

function skipReasonOf(run: FileRun, test: TestNode, focused: Set<TestNode>): string | undefined {
  const level = test.inherited('level') ?? 0;
  const skip = test.inherited('skip');
  if (skip !== undefined) return skip;
  if (level > (run.options.level ?? 1)) return `needs --level ${level}`;
  const isLeftOut = focused.size > 0 && !test.isWithin((node) => focused.has(node));
  const byFocus = isLeftOut ? 'another test has .only' : undefined;
  const reason = test.rules.skipReasonOf ? test.rules.skipReasonOf(run, test) : byFocus;
  return reason ?? (run.options.list ? 'listed' : undefined);
}

/** A group runs as a whole, when the first of its tests that was asked for is due. */
function inAskedOrder(siblings: TestNode[], rankOf: RankOf): TestNode[] {
  const firstRankIn = (node: TestNode): number =>
    node.kind === 'group'
      ? node.children.reduce((least, child) => Math.min(least, firstRankIn(child)), Number.MAX_SAFE_INTEGER)
      : (rankOf(node) ?? Number.MAX_SAFE_INTEGER);
  const ranked = siblings.map((node) => ({ node, rank: firstRankIn(node) }));
  return ranked.sort((left, right) => left.rank - right.rank).map(({ node }) => node);
}

function inRunningOrder(run: FileRun, group: TestNode, siblings: TestNode[]): TestNode[] {
  const { seed } = run.options;
  if (seed !== undefined) return shuffled(siblings, seed, ({ file, name }) => file.name + name);
  if (group.rules.order) return group.rules.order(run, group, siblings);
  const waits = ({ kind, rules }: TestNode): boolean => kind === 'group' && !!rules.runsTestsFirst;
  return siblings.some(waits) ? [...siblings.filter((node) => !waits(node)), ...siblings.filter(waits)] : siblings;
}

function placeOfGroup({ kind, testId, site }: TestNode): PlannedGroup[] {
  return kind === 'group' && site ? [[testId, site.line, site.column]] : [];
}

/** Plans nodes that have just been registered, and tells the parent of their tests. */
export function plan(run: FileRun, parent: TestNode, nodes: TestNode[]): Planned[] {
  const all = nodes.flatMap((node) => node.flatten());
  const marked = all.filter(({ options }) => options.only);
  // The innermost .only wins: the rest of a group that has it too is left out.
  const focused = new Set(marked);
  for (const node of marked) for (let outer = node.parent; outer; outer = outer.parent) focused.delete(outer);
  assignTestIds(run, all);
  const { ids } = run.assignment;
  const rankOf = ids && !parent.parent ? rankTests(run, ids) : undefined;
  const accepts = createFilter(run, all, rankOf);
  const { forbidsOnly } = run.options;
  const tests: PlannedTest[] = [];

  function planAll(group: TestNode, siblings: TestNode[]): Planned[] {
    const planned: Planned[] = [];
    const usual = inRunningOrder(run, group, siblings);
    const ordered = rankOf ? inAskedOrder(usual, rankOf) : usual;
    for (const node of run.options.isReversed ? ordered.toReversed() : ordered) {
      if (node.kind === 'group') {
        const children = planAll(node, node.children);
        planned.push({ node, skip: undefined, children, runs: children.some(({ runs }) => runs) });
      } else if (accepts(node)) {
        const skip = skipReasonOf(run, node, focused);
        const { id, name, testId, site } = node;
        tests.push(site ? [id, name, testId, site.line, site.column] : [id, name, testId]);
        planned.push({ node, skip, children: [], runs: skip === undefined });
      } else node.onSettled?.();
    }
    return planned;
  }

  const planned = planAll(parent, nodes);
  run.journal.channel.send({ type: 'plan', tests, groups: run.options.list ? all.flatMap(placeOfGroup) : undefined });
  for (const node of forbidsOnly && !run.assignment.settled ? marked : []) {
    const message =
      '.only leaves out other tests, which is not allowed where CI is set. Remove it, or pass --allow-only.';
    new Attempt(run.journal, node, node.id, node.name).fail(createFailure('policy', message));
  }
  return planned;
}
