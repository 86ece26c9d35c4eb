// One run of some files, from the first hook to the exit status. Tests, benchmarks and watch mode all use it.
import { constants } from 'node:os';
import { relativePath } from '../../../compiler/project/paths.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../parent/config/settings.js';
import { type Choice, inStartingOrder } from '../../parent/plan/choose.js';
import { type History, saveHistory } from '../../parent/plan/history.js';
import { createReport, type Review, runFailure } from '../../parent/results/report.js';
import type { Observer, Pool } from '../../parent/schedule/pool.js';
import { now } from '../../platform/originals.js';
import type { Report } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { titleOf } from '../../reporters/terminal.js';
import { createReporters } from '../output/reporters.js';
import { standardOutput } from '../output/streams.js';
import { conclude } from './finish-report.js';
import { runHookCommand } from './hook-command.js';
import { rerunCommand } from './rerun.js';
import { runFiles } from './run-files.js';

export interface Round extends Choice {
  settings: Settings;
  pool: Pool;
  history: History;
  /** When it began, if that was not when the process did. */
  start?: number;
  onMessage?: Observer['onMessage'];
  review?: Review;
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
  if (!report.ok) return false;
  const lines = report.tests.map((test) => `${titleOf(test)}\n`);
  standardOutput().write(lines.join(''));
  return true;
}

export async function runRound(round: Round): Promise<{ status: number; report: Report }> {
  const { settings, pool, history, assignments, shard, start = now() - process.uptime() * 1000 } = round;
  const { root, list } = settings;
  const nameOf = ({ file }: { file: string }): string => relativePath(root, file);
  const reporters = await createReporters(settings, (report) =>
    settings.watch ? undefined : rerunCommand(report, settings),
  );
  const onStart = list ? undefined : settings['on-start'];
  const complaint = onStart && (await runHookCommand('--on-start', onStart, '', reporters.ownsStdout));

  const unmatched: string[] = [];
  const observer: Observer = {
    emit: reporters.emit,
    onMessage(file, message) {
      if (message.type === 'unmatched-line') unmatched.push(`${nameOf({ file })}:${message.line}`);
      round.onMessage?.(file, message);
    },
  };
  reporters.emit({ type: 'run-start', files: assignments.map(nameOf) });
  // With one worker, or with --bail, the order can be seen, and so must not depend on earlier runs.
  const isOrderFree = settings.jobs !== 1 && !settings.bail;
  const ordered = inStartingOrder(assignments, pool.runOptions, history, isOrderFree, settings.workspace);
  const { outcomes, unstarted, unprepared } = await runFiles(ordered, round, observer, reporters.ownsStdout);
  const closing = pool.close();
  const isUnprepared = unprepared.length > 0;

  if (complaint) outcomes.push(runFailure('--on-start', createFailure('policy', complaint)));
  for (const place of unmatched) outcomes.push(runFailure(place, createFailure('policy', `no test is at ${place}`)));
  const added = !pool.signal && !list && !isUnprepared && (await round.review?.(outcomes, reporters.note));
  const reason = pool.signal ? 'signal' : isUnprepared ? 'set-up' : unstarted.length > 0 ? 'bail' : undefined;
  const report = createReport(outcomes, now() - start, {
    allowsEmpty: settings['allow-empty'] || round.mayBeEmpty,
    seed: pool.runOptions.seed,
    // A list is no shard of a run, and must not be merged as one.
    shard: list ? undefined : shard,
    ...added,
    stopped: reason && { reason, files: unstarted.map(nameOf).sort() },
  });
  if (unmatched.length > 0 && unmatched.length === report.tests.length) {
    await closing;
    throw new UsageError(`no test is at ${unmatched.join(' or ')}`);
  }
  if (pool.runOptions.cacheFolder && !list && settings.command === 'test') {
    saveHistory(
      root,
      history,
      report,
      !!settings.grep || !!reason || !!settings.bail || assignments.some(({ lines }) => lines),
    );
  }
  const isListed = list && !settings.flags.reporter && printList(report);
  const status = isListed
    ? 0
    : await conclude(report, reporters, list ? { ...settings, 'on-done': undefined } : settings);
  if (status === 2) process.stderr.write(`everycheck: ${noTestsMessage(settings, assignments.length > 0)}\n`);
  await closing;
  return { report, status: pool.signal ? 128 + constants.signals[pool.signal] : unmatched.length > 0 ? 2 : status };
}
