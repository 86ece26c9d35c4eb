// Where two outcomes differ.
import { relativePath } from '../../../compiler/project/paths.js';
import { groupBy } from '../../protocol/group-by.js';
import { COLUMNS, type Outcome, type Status, type TestOutcome } from './outcome.js';

export interface Difference {
  subject: string;
  theirs: string;
  ours: string;
}

const ABSENT = 'not found';

type Pair = [theirs: TestOutcome | undefined, ours: TestOutcome | undefined];

/** Pairs the tests with equal keys, in their order, and gives those that are left. */
function pairBy(keyOf: (test: TestOutcome) => string, theirs: TestOutcome[], ours: TestOutcome[]) {
  const waiting = groupBy(ours, keyOf);
  const all = theirs.map((test): Pair => [test, waiting.get(keyOf(test))?.shift()]);
  const alone = all.flatMap(([test, partner]) => (partner ? [] : (test as TestOutcome)));
  return { pairs: all.filter(([, partner]) => partner), theirs: alone, ours: [...waiting.values()].flat() };
}

/** Runners differ in which file they give a test that a helper defines, so the name alone is the last resort. */
function pairTests(theirs: TestOutcome[], ours: TestOutcome[]): Pair[] {
  const nameOf = ({ name }: TestOutcome): string => name.split(' > ').filter(Boolean).join(' > ');
  const equal = pairBy((test) => `${test.status} ${test.file}\0${nameOf(test)}`, theirs, ours);
  const inFile = pairBy((test) => `${test.file}\0${nameOf(test)}`, equal.theirs, equal.ours);
  const moved = pairBy((test) => `${test.status} ${nameOf(test)}`, inFile.theirs, inFile.ours);
  const named = pairBy(nameOf, moved.theirs, moved.ours);
  return [
    ...inFile.pairs,
    ...named.pairs,
    ...named.theirs.map((test): Pair => [test, undefined]),
    ...named.ours.map((test): Pair => [undefined, test]),
  ];
}

export function countOf({ tests }: Outcome, wanted: Status): number {
  return tests.filter(({ status }) => status === wanted).length;
}

/** A test that neither runs has no verdict, whether it is listed as skipped or not at all. */
function testDifferences(theirs: Outcome, ours: Outcome, root: string): Difference[] {
  return pairTests(theirs.tests, ours.tests).flatMap(([their, our]) => {
    const { file, name } = (our ?? their) as TestOutcome;
    if ((their?.status ?? 'skipped') === (our?.status ?? 'skipped')) return [];
    return {
      subject: `${relativePath(root, file)} > ${name}`,
      theirs: their?.status ?? ABSENT,
      ours: our?.status ?? ABSENT,
    };
  });
}

/** The failures outside tests that the other side has nothing to match: no such failure, and none in that file. */
function unmatchedFailures(own: Outcome, other: Outcome, root: string): [subject: string, text: string][] {
  const isMatched = (file: string | undefined): boolean =>
    other.otherFailures.some((failure) => !file || !failure.file || failure.file === file) ||
    other.tests.some((test) => test.status === 'failed' && (!file || test.file === file));
  return own.otherFailures.flatMap(({ file, text }) =>
    isMatched(file) ? [] : [[file ? relativePath(root, file) : 'outside the tests', `failed: ${text.split('\n')[0]}`]],
  );
}

export function differencesOf(theirs: Outcome, ours: Outcome, root: string): Difference[] {
  const measures: [string, (outcome: Outcome) => string | number][] = [
    ['tests that passed', (outcome) => countOf(outcome, 'passed')],
    ['tests that failed', (outcome) => countOf(outcome, 'failed')],
    ...COLUMNS.map((column): (typeof measures)[number] => [
      `coverage of ${column}`,
      ({ coverage }) => (coverage ? `${coverage[column].covered} of ${coverage[column].total}` : 'not measured'),
    ]),
    ['the run', ({ isPassing }) => (isPassing ? 'passed' : 'failed')],
  ];
  const missed = ({ missedThresholds }: Outcome): string => missedThresholds.join('; ') || 'none missed';
  const isEquallyShort = theirs.missedThresholds.length === ours.missedThresholds.length;
  return [
    ...testDifferences(theirs, ours, root),
    ...unmatchedFailures(theirs, ours, root).map(([subject, text]) => ({ subject, theirs: text, ours: 'no failure' })),
    ...unmatchedFailures(ours, theirs, root).map(([subject, text]) => ({ subject, theirs: 'no failure', ours: text })),
    ...(isEquallyShort ? [] : [{ subject: 'coverage thresholds', theirs: missed(theirs), ours: missed(ours) }]),
    ...measures
      .map(([subject, measure]) => ({ subject, theirs: `${measure(theirs)}`, ours: `${measure(ours)}` }))
      .filter((difference) => difference.theirs !== difference.ours),
  ];
}
