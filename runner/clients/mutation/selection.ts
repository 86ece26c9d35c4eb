// Which tests a mutant is tried on, and in what order.
import type { Failure } from '../../protocol/failure.js';
import { type Assignment, FILE_ID } from '../../protocol/messages.js';
import type { MutationRun } from '../../protocol/mutation.js';
import { type FileSurvey, greaterOf, type SurveyedTest } from './baseline.js';

/** Some tests of one file, or without `ids` all of them. */
export interface Selection {
  survey: FileSurvey;
  ids?: string[] | undefined;
}

/** A failure with a mutant on. */
export interface Kill {
  survey: FileSurvey;
  /** Of the test, or else of the hook or file. */
  id: string;
  failure: Failure;
}

/** Running all of a file that is this quick costs little more than running a part. */
const QUICK_FILE_MS = 300;
/** About what the engine takes for a test that does nothing. */
const MIN_MS = 0.05;

function testsOf({ survey, ids }: Selection): SurveyedTest[] {
  return ids ? ids.map((id) => survey.tests.get(id) as SurveyedTest) : [...survey.tests.values()];
}

const timeOf = (selection: Selection): number => testsOf(selection).reduce((sum, { ms }) => sum + ms + MIN_MS, 0);

export const isQuick = (survey: FileSurvey): boolean => timeOf({ survey }) <= QUICK_FILE_MS;

/** Whether its tests add little to the time of loading it. */
export const isMostlyLoad = (survey: FileSurvey): boolean => timeOf({ survey }) < survey.loading.ms / 2;

export function assignmentOf({ survey, ids }: Selection): Assignment {
  const chosen = new Set(ids);
  return { ...survey.assignment, settled: ids && [...survey.tests.keys()].filter((id) => !chosen.has(id)) };
}

export function usualCostOf(selection: Selection): MutationRun['usual'] {
  const { loading, hooks } = selection.survey;
  return { loading, test: testsOf(selection).reduce((most, { peak }) => greaterOf(most, peak), hooks) };
}

/**
 * What to try a mutant on, the likeliest killer first: the test or the quick files that killed its neighbours, the tests
 * that reach it, and then their whole files, since a test may see a value that an earlier one left in a cache.
 */
export function selectionsFor(
  mutant: number,
  surveys: FileSurvey[],
  likely: Selection[],
  isTough: boolean,
): Selection[] {
  const isWorthParting = (survey: FileSurvey): boolean =>
    !isQuick(survey) || (!isTough && survey.isIndependent !== false && timeOf({ survey }) > 2 * survey.loading.ms);
  const reaching = surveys.flatMap((survey) => {
    const ids = survey.reach.get(mutant);
    if (!ids) return [];
    const selection = { survey, ids: ids.has(FILE_ID) ? undefined : [...ids] };
    const ms = timeOf(selection);
    return { ms, survey, ids: isWorthParting(survey) && ms < timeOf({ survey }) / 2 ? selection.ids : undefined };
  });
  const guesses = likely.filter(({ survey, ids = [] }) => {
    const reach = survey.reach.get(mutant);
    return surveys.includes(survey) && (reach?.has(FILE_ID) || ids.every((id) => reach?.has(id)));
  });
  const guess = guesses.find(({ survey }) => isWorthParting(survey));
  const rankOf = ({ survey }: Selection): number => {
    const index = isQuick(survey) ? guesses.findIndex((other) => other.survey === survey) : -1;
    return index < 0 ? guesses.length : index;
  };
  reaching.sort((left, right) => rankOf(left) - rankOf(right) || left.ms - right.ms);
  const isRepeated = reaching[0]?.survey === guess?.survey && reaching[0]?.ids?.[0] === guess?.ids?.[0];
  const wholes = reaching.flatMap(({ survey, ids }) => (ids ? { survey } : []));
  return [...(guess && !isRepeated ? [guess] : []), ...reaching, ...wholes];
}
