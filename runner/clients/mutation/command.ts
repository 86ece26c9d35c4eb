// `everycheck mutate`. This is the entry of a bundle of its own.

import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { createReport, type ProjectRunner, type RunPlan, type Settings } from '../../api.js';
import { delayOptimizer } from '../../platform/delay-optimizer.js';
import { isBrowser } from '../../protocol/browser.js';
import { createPretty } from '../../reporters/pretty.js';
import { type Interruption, interruptedStatus, withInterruption } from '../cli/interruption.js';
import { announce, openRunner, terminalFor } from '../cli/open-runner.js';
import { fileOutput, standardOutput } from '../output/streams.js';
import { mutantCommand } from './mutant-command.js';
import { FailingTests, MutationRun } from './mutation-run.js';
import { showProgress } from './progress.js';
import { mayBeEmpty, openReporters } from './reporters.js';
import { Interrupted } from './trial-runner.js';

export { mergeMutations } from './merge.js';

/** A runner of the tests that judge the mutants. The flags that choose mutants or shape their report are not for it. */
function openTestRunner({ tests = [], flags, root, workingFolder }: Settings): ProjectRunner {
  const { changed, shard, reporter, ...testFlags } = flags;
  const operands = flags.tests ?? tests.map((glob) => resolve(root, glob));
  return openRunner({ command: 'test', flags: testFlags, operands, workingFolder });
}

function explain({ message, outcomes }: FailingTests, { root }: Settings, ownsStdout: boolean): void {
  const report = createReport(outcomes, process.uptime() * 1000, {});
  const output = ownsStdout ? fileOutput('/dev/stderr') : { ...standardOutput(), columns: undefined };
  const pretty = createPretty(output, { root });
  for (const outcome of outcomes) pretty({ type: 'file-end', ...outcome });
  pretty({ type: 'run-end', report });
  process.stderr.write(`everycheck: ${message}\n`);
}

/** Takes a run as far as it goes. Returns why the tests cannot judge mutants, if they cannot. */
async function carryOut(
  run: MutationRun,
  runner: ProjectRunner,
  plan: RunPlan,
  interruption: Interruption,
  ownsStdout: boolean,
): Promise<FailingTests | undefined> {
  const endProgress = ownsStdout ? undefined : showProgress(standardOutput(), () => run.chosen.mutants);
  const options = {
    ...interruption,
    terminal: terminalFor(ownsStdout),
    onNote: (text: string) => void process.stderr.write(`everycheck: ${text}\n`),
    adapt: run.adapt,
  };
  try {
    const { setupFailures } = await runner.withSlots(plan, options, (slots, jobs) => {
      // The workers need the cores more than this process needs fast code.
      delayOptimizer();
      return run.run(slots, jobs, interruption.signal);
    });
    return setupFailures.length > 0 ? new FailingTests('a global set-up failed', setupFailures) : undefined;
  } catch (error) {
    if (error instanceof FailingTests) return error;
    if (error instanceof Interrupted) return undefined;
    throw error;
  } finally {
    endProgress?.();
  }
}

/** Tries the mutants, reports those that no test notices, and gives the exit status. */
export async function mutate(settings: Settings): Promise<number> {
  const runner = openTestRunner(settings);
  try {
    const planned = await runner.plan();
    // A stored `changed` or `shard` chooses mutants here, and every test may be needed for them.
    const plan = { ...planned, files: planned.allFiles };
    announce(plan);
    if (plan.files.length === 0) throw new UsageError('no test files were found; name them with --tests');
    const inBrowser = plan.files.find(({ environment }) => isBrowser(environment));
    if (inBrowser)
      throw new UsageError(
        `everycheck mutate runs no file in a browser, such as ${inBrowser.file}. Name the others with --tests`,
      );
    const run = new MutationRun(settings, plan);
    const { ownsStdout, finish } = openReporters(settings, (id) => mutantCommand(id, settings));
    return await withInterruption(async (interruption) => {
      const { signal } = interruption;
      const failing = await carryOut(run, runner, plan, interruption, ownsStdout);
      if (failing) explain(failing, settings, ownsStdout);
      const report = run.report();
      // One shard may be empty though others are not.
      const isEmptyAllowed = signal.aborted || run.chosen.total > 0 || mayBeEmpty(settings, report);
      const status = failing ? 2 : finish(report, isEmptyAllowed);
      return interruptedStatus(signal) ?? status;
    });
  } finally {
    await runner.close();
  }
}
