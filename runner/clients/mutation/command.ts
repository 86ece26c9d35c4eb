// `everycheck mutate`. This is the entry of a bundle of its own.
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
import { mayStartEarly, poolOptionsOf, runOptionsOf } from '../cli/run-options.js';
import { fileOutput, standardOutput } from '../output/streams.js';
import { Course } from './course.js';
import { Interruption } from './lane.js';
import { mutantCommand } from './mutant-command.js';
import { Campaign, FailingTests } from './mutation-run.js';
import { showProgress } from './progress.js';
import { openReporters } from './reporters.js';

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

/** Plants faults, reports those that no test notices, and gives the exit status. */
export async function mutate(given: Settings): Promise<number> {
  const settings = await testSettingsOf(given);
  const assignments = discover(settings);
  if (assignments.length === 0) throw new UsageError('no test files were found; name them with --tests');
  const course = new Course(runOptionsOf(settings), poolOptionsOf(settings));
  const campaign = new Campaign(given.operands, settings, assignments, course);
  const { ownsStdout, conclude } = openReporters(given, (id) => mutantCommand(id, given));
  const setups = new GlobalSetups(setupLimitOf(settings), ownsStdout);
  const interrupt = (signal: NodeJS.Signals): void => {
    course.signal ??= signal;
    for (const lane of campaign.lanes) lane.kill();
    setups.interrupt(signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  if (mayStartEarly(settings)) for (const lane of campaign.lanes) lane.warm(assignments[0]?.project);
  const endProgress = ownsStdout ? undefined : showProgress(standardOutput(), () => campaign.mutants);
  let failing: FailingTests | undefined;
  try {
    const ready = await prepare(assignments, { settings, pool: course }, setups);
    // The workers need the cores more than this process needs fast code.
    delayOptimizer();
    if (ready.length === assignments.length) await campaign.run();
  } catch (error) {
    if (error instanceof FailingTests) failing = error;
    else if (!(error instanceof Interruption)) throw error;
  } finally {
    endProgress?.();
    await Promise.all(campaign.lanes.map((lane) => lane.close()));
    await setups.tearDown();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  if (setups.outcomes.length > 0) failing ??= new FailingTests('a global set-up failed', setups.outcomes);
  if (failing) explain(failing, settings, ownsStdout);
  const status = failing ? 2 : conclude(campaign.report());
  return course.signal ? 128 + constants.signals[course.signal] : status;
}
