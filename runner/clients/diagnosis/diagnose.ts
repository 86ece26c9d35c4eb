// `--diagnose`. This is the entry of a bundle of its own.
import type { ProjectRunner, RunPlan, Settings, TrialSlot, WorkerSettings } from '../../api.js';
import { now } from '../../platform/originals.js';
import type { Diagnosis, NamedTest } from '../../protocol/diagnosis.js';
import type { Report, TestResult } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import { fileId, outermostTestId } from '../../protocol/test-id.js';
import { diagnosisText, progressText } from '../../reporters/diagnosis.js';
import type { Suspect } from './cause.js';
import { commandFor } from './command.js';
import { Experiments, hasFailed } from './experiments.js';
import { search } from './search.js';

/** The search may take this many times what the files took in the run, and at least this long. */
const BUDGET_FACTOR = 10;
const MIN_BUDGET_MS = 30_000;

export interface DiagnoseOptions {
  signal: AbortSignal;
  killSignal?: AbortSignal | undefined;
  settings: Settings;
  /** Gets one line before each run. */
  onProgress?(text: string): void;
}

/** By id and in the order in which they began, the tests that ran. A subtest goes with the test around it. */
function testsThatRan({ tests, files }: Report): Map<string, TestResult> {
  const starts = new Map(files.map((file) => [fileId(file), file.startMs ?? 0]));
  const startOf = (test: TestResult): number => starts.get(fileId(test)) ?? 0;
  const isOutermost = ({ id }: TestResult): boolean => id !== undefined && outermostTestId(id) === id;
  const ran = tests.filter((test) => isOutermost(test) && hasFailed(test) !== undefined);
  return new Map(ran.sort((left, right) => startOf(left) - startOf(right)).map((test) => [test.id as string, test]));
}

/** The failed tests. Of those in one group that a hook kept from running, the first stands for all. */
function suspectsAmong(tests: TestResult[]): Omit<Suspect, 'failing'>[] {
  const byCause = groupBy(tests.filter(hasFailed), ({ id = '', status }) =>
    status === 'skipped' ? id.slice(0, id.lastIndexOf('::') + 2) : id,
  );
  return [...byCause.values()].map(([first]) => ({ id: first?.id as string, isFlaky: first?.flaky }));
}

/** The failed entries that are no tests, but for the hooks whose tests are examined in their place. */
function otherFailures({ tests }: Report): TestResult[] {
  const blocked = new Set(tests.filter((test) => test.status === 'skipped' && hasFailed(test)).map(fileId));
  return tests.filter((test) => test.id === undefined && test.status === 'failed' && !blocked.has(fileId(test)));
}

/** A snapshot that differs must fail, though the run itself may have updated it. */
const withoutUpdates = ({ options, launch }: WorkerSettings): WorkerSettings => ({
  options: { ...options, updatesSnapshots: false, verbose: false },
  launch,
});

/** Says why each failed test of a report fails. If none did, it looks for an order in which one would. */
export async function diagnose(
  runner: ProjectRunner,
  plan: RunPlan,
  report: Report,
  { signal, killSignal, settings, onProgress }: DiagnoseOptions,
): Promise<{ diagnoses: Diagnosis[]; text: string }> {
  const tests = testsThatRan(report);
  const nameOf = (id: string): NamedTest => {
    const { file, name } = tests.get(id) as TestResult;
    return { file, name };
  };
  const failed = suspectsAmong([...tests.values()]);
  const suiteMs = report.files.reduce((sum, { durationMs }) => sum + durationMs, 0);
  const budgetMs = Math.max(MIN_BUDGET_MS, BUDGET_FACTOR * suiteMs);
  const options = { signal, killSignal, adapt: withoutUpdates };
  const { result } = await runner.withSlots(plan, options, (slots, jobs) => {
    const experiments = new Experiments(slots[0] as TrialSlot, jobs, plan.root);
    return search([...tests.keys()], failed, {
      ...{ now, budgetMs, suiteMs, signal },
      run: (order, beforeFile) => experiments.run(order, beforeFile),
      onProgress: ({ runs, orders, examining }) =>
        onProgress?.(progressText(runs, orders, examining === undefined ? undefined : nameOf(examining))),
    });
  });
  if (!result) return { diagnoses: [], text: signal.aborted ? '' : 'Nothing was diagnosed: a global set-up failed.\n' };
  const diagnoses = [...result.causes].map(([id, cause]): Diagnosis => {
    const { kind, by, rate } = cause;
    return { ...nameOf(id), kind, by: by.map(nameOf), rate, command: commandFor(cause, settings) };
  });
  const unexplained = [
    ...[...result.unexplained].map(([id, reason]) => ({ ...nameOf(id), reason })),
    ...otherFailures(report).map(({ file, name }) => ({ file, name, reason: 'no-test' as const })),
  ];
  return { diagnoses, text: diagnosisText({ ...result, diagnoses, unexplained }) };
}
