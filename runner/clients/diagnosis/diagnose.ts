// `--diagnose`. This is the entry of a bundle of its own.
import type { ProjectRunner, RunPlan, Settings, TrialSlot, WorkerSettings } from '../../api.js';
import { now } from '../../platform/originals.js';
import type { Diagnosis, NamedTest } from '../../protocol/diagnosis.js';
import type { Report, TestResult } from '../../protocol/events.js';
import { diagnosisText, progressText } from '../../reporters/diagnosis.js';
import type { Cause } from './cause.js';
import { commandFor } from './command.js';
import { Experiments } from './experiments.js';
import { startingPointOf } from './failed-tests.js';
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

/** A snapshot that differs must fail, though the run itself may have updated it. */
const forExperiments = ({ options, launch }: WorkerSettings): WorkerSettings => ({
  options: { ...options, updatesSnapshots: false, verbose: false, recordsInputs: false, listsLoadedFiles: false },
  launch,
});

/** Says why each failed test of a report fails. If none did, it looks for an order in which one would. */
export async function diagnose(
  runner: ProjectRunner,
  plan: RunPlan,
  report: Report,
  { signal, killSignal, settings, onProgress }: DiagnoseOptions,
): Promise<{ diagnoses: Diagnosis[]; text: string }> {
  const { order, suspects, mistyped, others } = startingPointOf(report, plan);
  const tests = new Map(report.tests.map((test) => [test.id, test]));
  const nameOf = (id: string): NamedTest => {
    const { file, name } = tests.get(id) as TestResult;
    return { file, name };
  };
  const suiteMs = report.files.reduce((sum, { durationMs }) => sum + durationMs, 0);
  const budgetMs = Math.max(MIN_BUDGET_MS, BUDGET_FACTOR * suiteMs);
  const options = { signal, killSignal, adapt: forExperiments };
  const { result } = await runner.withSlots(plan, options, (slots, jobs) => {
    const experiments = new Experiments(slots[0] as TrialSlot, jobs, plan.root);
    return search(order, suspects, {
      ...{ now, budgetMs, suiteMs, signal },
      run: (tried, beforeFile) => experiments.run(tried, beforeFile),
      onProgress: ({ runs, orders, examining }) =>
        onProgress?.(progressText(runs, orders, examining === undefined ? undefined : nameOf(examining))),
    });
  });
  if (!result) return { diagnoses: [], text: signal.aborted ? '' : 'Nothing was diagnosed: a global set-up failed.\n' };
  const typeErrors = mistyped.map((id): [string, Cause] => [id, { kind: 'broken', by: [], shownBy: [id] }]);
  const diagnoses = [...typeErrors, ...result.causes].map(([id, cause]): Diagnosis => {
    const { kind, by, rate } = cause;
    return { ...nameOf(id), kind, by: by.map(nameOf), rate, command: commandFor(cause, settings) };
  });
  const unexplained = [
    ...[...result.unexplained].map(([id, reason]) => ({ ...nameOf(id), reason })),
    ...others.map(({ file, name }) => ({ file, name, reason: 'no-test' as const })),
  ];
  return { diagnoses, text: diagnosisText({ ...result, diagnoses, unexplained }) };
}
