import { flagsWith, type Settings, wordsOf } from '../../api.js';
import { quote } from '../cli/rerun.js';
import type { Cause } from './cause.js';
import { fileOf } from './orders.js';

const MAX_REPEATS = 100;

/** Enough runs to see both a pass and a failure about 19 times in 20. */
const repeatsFor = (rate: number): number => Math.min(MAX_REPEATS, Math.ceil(3 / Math.min(rate, 1 - rate)));

/** The shortest command that shows a cause. */
export function commandFor({ shownBy, rate }: Cause, { flags, runnerWords }: Settings): string {
  const kept = flagsWith(({ bearsOn }) => bearsOn === 'verdicts').filter(
    (name) => name !== 'jobs' && name !== 'repeat',
  );
  const words = [
    ...shownBy.flatMap((id) => ['--id', id]),
    ...(new Set(shownBy.map(fileOf)).size > 1 ? ['--jobs=1'] : []),
    ...(rate === undefined ? [] : [`--repeat=${repeatsFor(rate)}`]),
    ...wordsOf(flags, kept),
    ...(runnerWords?.words ?? []),
  ];
  return `npx everycheck ${words.map(quote).join(' ')}`;
}
