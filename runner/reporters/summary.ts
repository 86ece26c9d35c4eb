import type { Report } from '../protocol/events.js';
import { plural } from '../protocol/plural.js';
import type { Look } from './failure-text.js';
import { snapshotLine } from './snapshot-line.js';

const STOPS = { bail: 'Stopped by --bail', signal: 'Interrupted', 'set-up': 'The global set-up failed' };

export function durationText(ms: number): string {
  const [unit, size] = ms >= 1000 ? ['s', 1000] : ms >= 1 ? ['ms', 1] : ms >= 1e-3 ? ['µs', 1e-3] : ['ns', 1e-6];
  return `${Number((ms / size).toPrecision(3))} ${unit}`;
}

/** The closing counts. Programs read the `Tests:` line, so its form is fixed. */
export function summaryLines(
  { counts, files, durationMs, seed, shard, stopped, snapshots, missedThresholds = [] }: Report,
  { colors }: Look,
): string[] {
  const tally = (count: number, word: string, color: (text: string) => string): string =>
    (count > 0 ? color : String)(`${count} ${word}`);
  const passedAndFailed = (passed: number, failed: number): string =>
    `${tally(passed, 'passed', colors.green)}, ${tally(failed, 'failed', colors.red)}`;
  const cached = files.filter((file) => file.cached).length;
  const facts = [
    `${plural(files.length, 'file')} in ${durationText(Math.max(1, durationMs))}`,
    shard && `shard ${shard.index}/${shard.total}`,
    seed !== undefined && `--shuffle=${seed}`,
  ];
  return [
    stopped && colors.yellow(`${STOPS[stopped.reason]}: ${plural(stopped.files.length, 'file')} not run`),
    counts.warnings > 0 && colors.yellow(`Warnings: ${counts.warnings}`),
    counts.flaky > 0 && colors.yellow(`Flaky: ${counts.flaky}`),
    snapshots && colors.yellow(snapshotLine(snapshots)),
    ...missedThresholds.map(({ name, message }) => colors.red(`Coverage threshold missed (${name}): ${message}`)),
    cached > 0 && `Cached: ${cached} of ${plural(files.length, 'file')}`,
    counts.checks > 0 && `Checks: ${passedAndFailed(counts.checks - counts.failedChecks, counts.failedChecks)}`,
    `Tests: ${passedAndFailed(counts.passed, counts.failed)}, ${tally(counts.skipped, 'skipped', colors.yellow)}`,
    colors.dim(`Ran ${facts.filter(Boolean).join(', ')}`),
  ].filter((line) => typeof line === 'string');
}
