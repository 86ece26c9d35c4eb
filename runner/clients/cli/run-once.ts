// One run of a plan, from `--on-start` to the exit status. Tests, benchmarks and watch mode all use it.

import {
  type FileOutcome,
  type ProjectRunner,
  type RunPlan,
  type RunPlanOptions,
  runFailure,
  type Settings,
} from '../../api.js';
import { now } from '../../platform/originals.js';
import type { Report, RunnerEvent } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { titleOf } from '../../reporters/terminal.js';
import { loadDiagnosis } from '../diagnosis/load.js';
import { createReporters, type Reporters } from '../output/reporters.js';
import { createStatusLine } from '../output/status-line.js';
import { standardOutput } from '../output/streams.js';
import { finishReport } from './finish-report.js';
import { runHookCommand } from './hook-command.js';
import { type Interruption, interruptedStatus, withInterruption } from './interruption.js';
import { terminalFor } from './open-runner.js';
import { rerunCommand } from './rerun.js';

export interface RunOnceOptions extends Pick<RunPlanOptions, 'onMessage' | 'startedAt'> {
  /** May fail tests before the verdict is reached. `note` prints beside the report. */
  review?: ((outcomes: FileOutcome[], note: (text: string) => void) => void) | undefined;
}

export interface Finished {
  report: Report;
  status: number;
  isInterrupted: boolean;
}

function noTestsMessage({ grep, flags, stored, command, globals }: Settings, hasFiles: boolean): string {
  const noun = command === 'bench' ? 'benchmark' : 'test';
  const isOwnGrep = (flags.grep ?? stored.grep) !== undefined;
  if (hasFiles && grep !== undefined)
    return `no ${noun} matches ${isOwnGrep ? `--grep ${grep}` : "the configuration's grep"}`;
  if (hasFiles)
    return `no ${noun}s were found in the ${noun} files${command === 'bench' ? '' : '; benchmarks need "everycheck bench"'}`;
  const names = command === 'bench' ? '*.bench.ts' : '*.test.ts or *.spec.js';
  return `no ${noun} files were found; name them like ${names}, or give their paths${command === 'bench' || globals ? '' : '; a suite for Mocha needs --globals'}`;
}

/** Prints the tests' names, unless something kept them from being known. */
function printList(report: Report): boolean {
  if (report.ok) standardOutput().write(report.tests.map((test) => `${titleOf(test)}\n`).join(''));
  return report.ok;
}

/** Reporters get only the kinds of event that their interface has. */
function show(event: RunnerEvent, reporters: Reporters): void {
  if (event.type === 'note') process.stderr.write(`everycheck: ${event.text}\n`);
  else if (event.type === 'coverage') reporters.note(event.text);
  else if (event.type !== 'test-end' && event.type !== 'output') reporters.emit(event);
}

async function runOnStart(command: string | undefined, { ownsStdout }: Reporters): Promise<FileOutcome[]> {
  const complaint = command && (await runHookCommand('--on-start', command, '', ownsStdout));
  return complaint ? [runFailure('--on-start', createFailure('policy', complaint))] : [];
}

/** Adds the diagnoses to a report. Returns them in words. */
async function diagnose(
  runner: ProjectRunner,
  plan: RunPlan,
  report: Report,
  settings: Settings,
  interruption: Interruption,
): Promise<string> {
  const { show: onProgress, clear } = createStatusLine();
  const { diagnoses, text } = await loadDiagnosis()
    .diagnose(runner, plan, report, { ...interruption, settings, onProgress })
    .finally(clear);
  Object.assign(report, { diagnoses, ok: report.ok && diagnoses.length === 0 });
  return text;
}

export async function runOnce(
  runner: ProjectRunner,
  plan: RunPlan,
  settings: Settings,
  options: RunOnceOptions = {},
): Promise<Finished> {
  const { list, watch } = settings;
  const { onMessage, review, startedAt = now() - process.uptime() * 1000 } = options;
  const rerun = (report: Report): string | undefined =>
    watch ? undefined : rerunCommand(report, settings, new Set(plan.files.map(({ file }) => file)));
  const reporters = await createReporters(settings, { rerun, imported: list ? [] : plan.reporters });
  const failures = await runOnStart(list ? undefined : settings['on-start'], reporters);
  return withInterruption(async ({ signal, killSignal }) => {
    const { report, hasUnmatchedLines } = await runner.run(plan, {
      ...{ signal, killSignal, failures, startedAt, onMessage },
      terminal: terminalFor(reporters.ownsStdout),
      look: plan.coverage && { hasColor: standardOutput().hasColor, columns: standardOutput().columns },
      onEvent: (event) => show(event, reporters),
      review: (outcomes) => review?.(outcomes, reporters.note),
    });
    const isDiagnosed = settings.diagnose && !list && !signal.aborted && report.stopped?.reason !== 'set-up';
    const findings = isDiagnosed && (await diagnose(runner, plan, report, settings, { signal, killSignal }));
    const isListed = list && !settings.flags.reporter && printList(report);
    const status = isListed
      ? 0
      : await finishReport(report, reporters, list ? { ...settings, 'on-done': undefined } : settings);
    if (findings) reporters.note(findings);
    if (status === 2) process.stderr.write(`everycheck: ${noTestsMessage(settings, plan.files.length > 0)}\n`);
    const ownStatus = hasUnmatchedLines ? 2 : status === 1 ? (plan.failureStatus ?? 1) : status;
    return { report, status: interruptedStatus(signal) ?? ownStatus, isInterrupted: signal.aborted };
  });
}
