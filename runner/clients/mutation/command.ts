// `everycheck mutate`. This is the entry of a bundle of its own.
import { setMaxListeners } from 'node:events';
import { constants } from 'node:os';
import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../parent/config/settings.js';
import { GlobalSetups, setupLimitOf } from '../../parent/global-setup/global-setups.js';
import { discover } from '../../parent/plan/discover.js';
import { readSuite } from '../../parent/plan/workspaces/suite.js';
import { createReport } from '../../parent/results/report.js';
import { delayOptimizer } from '../../platform/delay-optimizer.js';
import { createPretty } from '../../reporters/pretty.js';
import { prepare, SIGNALS } from '../cli/run-files.js';
import { poolOptionsOf, runOptionsOf } from '../cli/run-options.js';
import { fileOutput, standardOutput } from '../output/streams.js';
import { mutantCommand } from './mutant-command.js';
import { FailingTests, MutationRun } from './mutation-run.js';
import { showProgress } from './progress.js';
import { mayBeEmpty, openReporters } from './reporters.js';
import { Projects, Slot } from './slots.js';
import { Interruption } from './trial-runner.js';

export { mergeMutations } from './merge.js';

/** The settings of the tests that judge the mutants. */
function testSettingsOf(settings: Settings): Promise<Settings> {
  const { tests = [], flags, root } = settings;
  const operands = flags.tests ?? tests.map((glob) => resolve(root, glob));
  return readSuite({ command: 'test', flags, operands });
}

function explain({ message, outcomes }: FailingTests, { root }: Settings, ownsStdout: boolean): void {
  const report = createReport(outcomes, process.uptime() * 1000, {});
  const output = ownsStdout ? fileOutput('/dev/stderr') : { ...standardOutput(), columns: undefined };
  const pretty = createPretty(output, { root });
  for (const outcome of outcomes) pretty({ type: 'file-end', ...outcome });
  pretty({ type: 'run-end', report });
  process.stderr.write(`everycheck: ${message}\n`);
}

/** Tries the mutants, reports those that no test notices, and gives the exit status. */
export async function mutate(given: Settings): Promise<number> {
  const settings = await testSettingsOf(given);
  const assignments = discover(settings);
  if (assignments.length === 0) throw new UsageError('no test files were found; name them with --tests');
  const projects = new Projects(runOptionsOf(settings), poolOptionsOf(settings));
  const slots = Array.from({ length: projects.pool.jobs }, (_, index) => new Slot(projects, index + 1));
  const run = new MutationRun(given.operands, settings, assignments);
  const { ownsStdout, finish } = openReporters(given, (id) => mutantCommand(id, given));
  const setups = new GlobalSetups(setupLimitOf(settings), ownsStdout);
  const interrupter = new AbortController();
  const { signal } = interrupter;
  // Each running trial listens.
  setMaxListeners(0, signal);
  const interrupt = (name: NodeJS.Signals): void => {
    interrupter.abort(name);
    setups.interrupt(name);
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  const endProgress = ownsStdout ? undefined : showProgress(standardOutput(), () => run.chosen.mutants);
  let failing: FailingTests | undefined;
  try {
    const ready = await prepare(assignments, { settings, pool: projects }, setups);
    // The workers need the cores more than this process needs fast code.
    delayOptimizer();
    if (ready.length === assignments.length) await run.run(slots, signal);
  } catch (error) {
    if (error instanceof FailingTests) failing = error;
    else if (!(error instanceof Interruption)) throw error;
  } finally {
    endProgress?.();
    await setups.tearDown();
    for (const name of SIGNALS) process.off(name, interrupt);
  }
  if (setups.outcomes.length > 0) failing ??= new FailingTests('a global set-up failed', setups.outcomes);
  if (failing) explain(failing, settings, ownsStdout);
  const report = run.report();
  // One shard may be empty though others are not.
  const status = failing ? 2 : finish(report, signal.aborted || run.chosen.total > 0 || mayBeEmpty(given, report));
  return signal.aborted ? 128 + constants.signals[signal.reason as NodeJS.Signals] : status;
}
