// What the report of a run leaves to be diagnosed.
import type { Report, TestResult } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Plan } from '../../protocol/plan.js';
import { fileId, outermostTestId } from '../../protocol/test-id.js';
import type { Suspect } from './cause.js';
import { hasFailed } from './experiments.js';

export interface StartingPoint {
  /** The ids of the tests that ran, in the order in which they began. A subtest goes with the test around it. */
  order: string[];
  suspects: Omit<Suspect, 'failing'>[];
  /** The ids of the tests with a type error, which no order changes. */
  mistyped: string[];
  /** The failed hooks and steps of the run, but for the hooks whose tests are suspects in their place. */
  others: TestResult[];
}

const idOf = ({ id }: TestResult): string => id as string;
const hasTypeError = ({ failures }: TestResult): boolean => failures.some(({ kind }) => kind === 'type');
const isBlocked = (test: TestResult): boolean => test.status === 'skipped' && !!hasFailed(test);

/** Of the tests in one group that a hook kept from running, the first stands for all. */
function suspectsAmong(failed: TestResult[]): StartingPoint['suspects'] {
  const keyOf = (test: TestResult): string => (isBlocked(test) ? idOf(test).replace(/(?<=::)[^:]*$/, '') : idOf(test));
  return [...groupBy(failed, keyOf).values()].map(([first]) => ({ id: first?.id as string, isFlaky: first?.flaky }));
}

export function startingPointOf({ tests, files }: Report, plan: Plan): StartingPoint {
  const starts = new Map(files.map((file) => [fileId(file), file.startMs ?? 0]));
  const startOf = (test: TestResult): number => starts.get(fileId(test)) ?? 0;
  const runnable = new Set(
    plan.files.flatMap(({ file, project, typecheck }) =>
      typecheck === 'only' ? [] : fileId({ file, project: project ?? undefined }),
    ),
  );
  const outermost = tests.filter(({ id }) => id !== undefined && outermostTestId(id) === id);
  const ran = outermost
    .filter((test) => runnable.has(fileId(test)) && hasFailed(test) !== undefined)
    .sort((left, right) => startOf(left) - startOf(right));
  const blockedFiles = new Set(tests.filter(isBlocked).map(fileId));
  return {
    order: ran.map(idOf),
    suspects: suspectsAmong(ran.filter((test) => hasFailed(test) && !hasTypeError(test))),
    mistyped: outermost.filter(hasTypeError).map(idOf),
    others: tests.filter(
      (test) => test.id === undefined && test.status === 'failed' && !blockedFiles.has(fileId(test)),
    ),
  };
}
