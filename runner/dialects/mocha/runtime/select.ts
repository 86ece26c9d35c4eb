// Which tests `.only` and `grep` leave.
import type { TestNode } from '../../../engine/index.js';
import type { MochaRun } from './mocha-run.js';
import { suiteOf, testOf } from './suite.js';

/** By filterOnly in Mocha's lib/suite.js: a suite's own tests with `.only` put even its marked suites aside. */
export function isFocused(mocha: MochaRun, node: TestNode): boolean {
  if (!node.parent) return true;
  const { hasOnlyTest, hasOnlyBelow } = suiteOf(mocha, node.parent);
  const isMarked = !!node.options.only;
  const isKept = node.kind === 'group' ? !hasOnlyTest && (isMarked || suiteOf(mocha, node).hasOnlyBelow) : isMarked;
  return (!hasOnlyBelow || isKept) && isFocused(mocha, node.parent);
}

export function matchesGrep({ options: { grep } }: MochaRun, title: string): boolean {
  return !grep || new RegExp(grep.source, grep.flags).test(title) !== grep.isInverted;
}

/** Whether Mocha would report a test at all. */
export function isChosen(mocha: MochaRun, node: TestNode): boolean {
  const test = testOf(node);
  // Under `--globals` alone, the tests that `.only` puts aside are shown as skipped, as ours are.
  const isShown = mocha.run.root.rules !== mocha.rules || isFocused(mocha, node);
  return mocha.stage !== 'ended' && isShown && (!mocha.options.grep || matchesGrep(mocha, test?.fullTitle() ?? ''));
}
