// The stored timings of `everycheck bench --save`, and what `--compare` makes of them.
import { readJson } from '../../../compiler/project/read-json.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { TestResult } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Median, Timing } from '../../protocol/timing.js';
import { durationText } from '../../reporters/summary.js';
import { ratioText } from '../../reporters/timing-text.js';

/** Below this, reading the clock for each call is a large part of a timing. */
const QUICK_MS = 0.001;

export type Saved = Pick<TestResult, 'file' | 'name'> & Timing;

export interface Baseline {
  benchmarks: Saved[];
  /** What to tell the user about it. */
  note?: string;
}

function isSaved(item: Saved | undefined): boolean {
  if (!(typeof item?.name === 'string' && item.meanMs > 0 && item.marginMs >= 0)) return false;
  const { median } = item;
  return median === undefined || (median?.lowMs <= median?.ms && median.ms <= median.highMs);
}

export function readBaseline(path: string): Baseline {
  const { version, benchmarks, batched } = readJson(path);
  if (typeof version === 'number' && version > 1)
    throw new UsageError(`${path} is a baseline of version ${version}, which needs a newer everycheck`);
  if (version !== 1 || !Array.isArray(benchmarks) || !benchmarks.every(isSaved))
    throw new UsageError(`${path} is not a baseline written by "everycheck bench --save"`);
  if (batched || benchmarks.every(({ meanMs }) => meanMs >= QUICK_MS)) return { benchmarks };
  const cause = 'timed each call alone, so its times under 1 µs are too high and may hide a regression';
  return { benchmarks, note: `${path} ${cause}; save it again` };
}

export function baselineText(tests: TestResult[]): string {
  const benchmarks = tests.flatMap(({ file, name, timing }) => {
    if (!timing) return [];
    const { meanMs, marginMs, samples, median } = timing;
    return { file, name, meanMs, marginMs, samples, median };
  });
  return `${JSON.stringify({ version: 1, batched: true, benchmarks }, undefined, 2)}\n`;
}

function meanOf({ meanMs, marginMs }: Timing): Median {
  return { ms: meanMs, lowMs: Math.max(0, meanMs - marginMs), highMs: meanMs + marginMs };
}

/**
 * Judges by the median, which a pause does not move, and also by the mean, which notices a minority of slow calls.
 * `threshold` is in percent. A change is certain only if it holds between the far ends of the two intervals.
 */
export function compareTimings(
  timing: Timing,
  saved: Timing,
  threshold: number,
): { isSlower: boolean; text: string } | undefined {
  const factor = 1 + threshold / 100;
  const [now, before] = [timing.median ?? meanOf(timing), saved.median ?? meanOf(saved)];
  for (const [name, own, base] of [
    ['median', now, before],
    ['mean', meanOf(timing), meanOf(saved)],
  ] as const) {
    if (own.lowMs <= base.highMs * factor) continue;
    const change = `${ratioText(own.ms, base.ms)} the baseline's ${durationText(base.ms)}`;
    return { isSlower: true, text: `Regression: the ${name} of ${durationText(own.ms)} is ${change}.` };
  }
  if (now.highMs <= before.lowMs * factor) return undefined;
  const span = ({ lowMs, highMs }: Median): string => `${durationText(lowMs)} to ${durationText(highMs)}`;
  return {
    isSlower: false,
    text: `Too noisy to tell: a call takes ${span(now)}, and took ${span(before)} in the baseline.`,
  };
}

/** Fails the benchmarks that have become slower, and warns of those that may have. Returns how many it compared. */
export function applyBaseline(
  tests: TestResult[],
  { benchmarks }: Baseline,
  threshold: number,
  failsOnWarning: boolean,
): number {
  const keyOf = ({ file, name }: Pick<Saved, 'file' | 'name'>): string => `${file}\0${name}`;
  const unused = groupBy(benchmarks, keyOf);
  let compared = 0;
  for (const test of tests) {
    const { timing, file } = test;
    // Each entry is used once, so that benchmarks with one name pair up in order.
    const saved = timing && unused.get(keyOf(test))?.shift();
    if (!timing || !saved) continue;
    compared++;
    Object.assign(timing, { baselineMs: saved.meanMs, baselineMedianMs: saved.median?.ms });
    const finding = compareTimings(timing, saved, threshold);
    if (!finding) continue;
    const detail = finding.isSlower
      ? `The threshold is ${threshold}% beyond the margins of error.`
      : `A slowdown of over ${threshold}% could go unnoticed. Measure for longer, or on a quieter machine.`;
    const failure = createFailure('policy', finding.text, { file, detail });
    if (finding.isSlower || failsOnWarning) {
      test.failures.push(failure);
      test.status = 'failed';
    } else test.warnings.push({ ...failure, severity: 'warning' });
  }
  return compared;
}
