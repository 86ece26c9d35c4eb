// Which tests a mutant is tried on, and in what order.

import type { Job } from '../../api.js';
import type { Failure } from '../../protocol/failure.js';
import { FILE_ID } from '../../protocol/messages.js';
import type { Trial } from '../../protocol/mutation.js';
import { type Baseline, type BaselineTest, greaterOf } from './baseline.js';

/** Some tests of one file by their node ids, or without `ids` all of them. */
export interface Selection {
  baseline: Baseline;
  ids?: string[] | undefined;
}

/** A failure with a mutant on. */
export interface Kill {
  baseline: Baseline;
  /** Of the test, or else of the hook or file. */
  id: string;
  failure: Failure;
}

/** Running all of a file that is this quick costs little more than running a part. */
const QUICK_FILE_MS = 300;
/** About what the engine takes for a test that does nothing. */
const MIN_MS = 0.05;

function testsOf({ baseline, ids }: Selection): BaselineTest[] {
  return ids ? ids.map((id) => baseline.tests.get(id) as BaselineTest) : [...baseline.tests.values()];
}

const timeOf = (selection: Selection): number => testsOf(selection).reduce((sum, { ms }) => sum + ms + MIN_MS, 0);

export const isQuick = (baseline: Baseline): boolean => timeOf({ baseline }) <= QUICK_FILE_MS;

/** Whether its tests add little to the time of loading it. */
export const isMostlyLoad = (baseline: Baseline): boolean => timeOf({ baseline }) < baseline.loading.ms / 2;

/** The tests keep the order of the baseline. */
export function jobOf({ baseline, ids }: Selection): Job {
  if (!ids) return baseline.job;
  const chosen = new Set(ids);
  return {
    ...baseline.job,
    ids: [...baseline.tests].flatMap(([id, { testId }]) => (chosen.has(id) ? testId : [])),
  };
}

export function usualCostOf(selection: Selection): Trial['usual'] {
  const { loading, hooks } = selection.baseline;
  return { loading, test: testsOf(selection).reduce((max, { peak }) => greaterOf(max, peak), hooks) };
}

/**
 * What to try a mutant on, the likeliest killer first: the test or the quick files that killed its neighbours, the tests
 * that reach it, and then their whole files, since a test may see a value that an earlier one left in a cache.
 */
export function selectionsFor(
  mutant: number,
  baselines: Baseline[],
  recentKillers: Selection[],
  hasPassedSome: boolean,
): Selection[] {
  const isWorthSplitting = (baseline: Baseline): boolean =>
    !isQuick(baseline) ||
    (!hasPassedSome && baseline.isIndependent !== false && timeOf({ baseline }) > 2 * baseline.loading.ms);
  const reaching = baselines.flatMap((baseline) => {
    const ids = baseline.reach.get(mutant);
    if (!ids) return [];
    const selection = { baseline, ids: ids.has(FILE_ID) ? undefined : [...ids] };
    const ms = timeOf(selection);
    return {
      ms,
      baseline,
      ids: isWorthSplitting(baseline) && ms < timeOf({ baseline }) / 2 ? selection.ids : undefined,
    };
  });
  const guesses = recentKillers.filter(({ baseline, ids = [] }) => {
    const reach = baseline.reach.get(mutant);
    return baselines.includes(baseline) && (reach?.has(FILE_ID) || ids.every((id) => reach?.has(id)));
  });
  const guess = guesses.find(({ baseline }) => isWorthSplitting(baseline));
  const rankOf = ({ baseline }: Selection): number => {
    const index = isQuick(baseline) ? guesses.findIndex((other) => other.baseline === baseline) : -1;
    return index < 0 ? guesses.length : index;
  };
  reaching.sort((left, right) => rankOf(left) - rankOf(right) || left.ms - right.ms);
  const isRepeated = reaching[0]?.baseline === guess?.baseline && reaching[0]?.ids?.[0] === guess?.ids?.[0];
  const wholes = reaching.flatMap(({ baseline, ids }) => (ids ? { baseline } : []));
  return [...(guess && !isRepeated ? [guess] : []), ...reaching, ...wholes];
}
