// Which tests `--test-only` and the name patterns leave: applyFilters in Node's lib/internal/test_runner/test.js.
import { type FileRun, SafeWeakMap, type TestNode } from '../../../engine/index.js';
import { NODE_VERSION, type NodeTestOptions, patternOf } from '../options.js';

interface Marks {
  only?: boolean | undefined;
  /** Of its children, only those run that have `only`, or hold a test that has. */
  runsOnly?: boolean;
  hasOnlyBelow?: boolean;
  /** A subtest is judged when it is defined, since `t.runOnly()` may be called again. */
  isPutAside?: boolean;
}

const marks = new SafeWeakMap<TestNode, Marks>();

function marksOf(node: TestNode): Marks {
  if (!marks.has(node)) marks.set(node, { runsOnly: !node.parent || (NODE_VERSION < 22 && node.kind === 'group') });
  return marks.get(node) as Marks;
}

export function optionsOf({ options: { dialect } }: Pick<FileRun, 'options'>): NodeTestOptions {
  return dialect?.name === 'node-test' ? (dialect.options as NodeTestOptions) : {};
}

function goesByOnly(run: FileRun): boolean {
  const { runsOnlyMarked, followsMarks } = optionsOf(run);
  return !!(runsOnlyMarked || (followsMarks && marksOf(run.root).hasOnlyBelow));
}

/** Whether tests may be left out. Node 20 reports them as skipped. */
export function isFiltering(run: FileRun): boolean {
  const { namePatterns, skipPatterns } = optionsOf(run);
  return NODE_VERSION >= 22 && !!(goesByOnly(run) || namePatterns || skipPatterns);
}

export function setRunsOnly(node: TestNode, runsOnly: boolean): void {
  marksOf(node).runsOnly = runsOnly;
}

/** Notes the option `only` of a test or suite that has just been defined. */
export function markOnly(node: TestNode, only: boolean | undefined): void {
  const parent = node.parent as TestNode;
  Object.assign(marksOf(node), { only, isPutAside: parent.kind === 'test' && !only && marksOf(parent).runsOnly });
  // Before Node 22, a suite had to be marked as well as its tests.
  if (!only || NODE_VERSION < 22) return;
  setRunsOnly(parent, true);
  for (let outer: TestNode | undefined = parent; outer?.kind === 'group'; outer = outer.parent)
    marksOf(outer).hasOnlyBelow = true;
}

function passesOnly(node: TestNode): boolean {
  const { parent } = node;
  if (!parent) return true;
  const { only, hasOnlyBelow, isPutAside } = marksOf(node);
  const outer = marksOf(parent);
  const isAside = parent.kind === 'test' ? isPutAside : outer.runsOnly || outer.hasOnlyBelow;
  return !!(only || hasOnlyBelow || (only !== false && !isAside)) && passesOnly(parent);
}

function matches(node: TestNode, patterns: string[]): boolean {
  if (!node.parent) return false;
  const titlesOf = ({ parent, title }: TestNode): string[] => (parent ? [...titlesOf(parent), title] : []);
  const names = NODE_VERSION < 22 ? [node.title] : [node.title, titlesOf(node).join(' ')];
  return patterns.some((text) => names.some((name) => patternOf(text).test(name))) || matches(node.parent, patterns);
}

/** Whether Node's flags keep a test from running. */
export function isFilteredOut(run: FileRun, test: TestNode): boolean {
  const { namePatterns, skipPatterns } = optionsOf(run);
  if (goesByOnly(run) && !passesOnly(test)) return true;
  return !!(namePatterns && !matches(test, namePatterns)) || !!(skipPatterns && matches(test, skipPatterns));
}
