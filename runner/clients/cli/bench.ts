import { resolve } from 'node:path';
import { readJson } from '../../../compiler/project/read-json.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../parent/config/settings.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import type { TestResult } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import type { Timing } from '../../protocol/timing.js';
import { durationText } from '../../reporters/summary.js';
import { runTests } from './test.js';

const DEFAULT_THRESHOLD = 10;
/** Below this, reading the clock for each call is a large part of a timing. */
const QUICK_MS = 0.001;

type Saved = Pick<TestResult, 'file' | 'name'> & Timing;

const keyOf = ({ file, name }: Pick<Saved, 'file' | 'name'>): string => `${file}\0${name}`;

function readBaseline(path: string): Saved[] {
  const { version, benchmarks, batched } = readJson(path);
  const isSaved = (item: Saved): boolean => typeof item?.name === 'string' && item.meanMs > 0 && item.marginMs >= 0;
  if (typeof version === 'number' && version > 1) {
    throw new UsageError(`${path} is a baseline of version ${version}, which needs a newer everycheck`);
  }
  if (version !== 1 || !Array.isArray(benchmarks) || !benchmarks.every(isSaved)) {
    throw new UsageError(`${path} is not a baseline written by "everycheck bench --save"`);
  }
  if (!batched && benchmarks.some(({ meanMs }) => meanMs < QUICK_MS)) {
    const cause = 'timed each call alone, so its times under 1 µs are too high and may hide a regression';
    process.stderr.write(`everycheck: ${path} ${cause}; save it again\n`);
  }
  return benchmarks;
}

/** Fails a benchmark whose fastest likely mean is beyond the threshold from the baseline's slowest likely mean. */
function compare(test: TestResult, timing: Timing, saved: Saved, threshold: number): void {
  timing.baselineMs = saved.meanMs;
  if (timing.meanMs - timing.marginMs <= (saved.meanMs + saved.marginMs) * (1 + threshold / 100)) return;
  const ratio = (timing.meanMs / saved.meanMs).toFixed(2);
  const message = `Regression: ${durationText(timing.meanMs)} is ${ratio}x the baseline's ${durationText(saved.meanMs)}.`;
  test.failures.push(
    createFailure('policy', message, {
      file: test.file,
      detail: `The threshold is ${threshold}% beyond the margins of error.`,
    }),
  );
  test.status = 'failed';
}

export async function runBenchmarks(settings: Settings): Promise<number> {
  const { save, threshold = DEFAULT_THRESHOLD } = settings;
  const baseline = settings.compare ? readBaseline(resolve(settings.folderOf('compare'), settings.compare)) : [];
  let measured: Saved[] = [];
  const status = await runTests(settings, (outcomes, note) => {
    const tests = outcomes.flatMap((outcome) => outcome.tests);
    measured = tests.flatMap(({ file, name, timing }) => (timing ? { file, name, ...timing } : []));
    const unused = groupBy(baseline, keyOf);
    let compared = 0;
    for (const test of tests) {
      // Each entry is used once, so that benchmarks with one name pair up in order.
      const saved = test.timing && unused.get(keyOf(test))?.shift();
      if (!test.timing || !saved) continue;
      compare(test, test.timing, saved, threshold);
      compared++;
    }
    if (settings.compare && compared === 0) note(`None of these benchmarks is in ${settings.compare}.\n`);
  });
  if (!save || settings.list) return status;
  if (status !== 0) {
    process.stderr.write(`everycheck: ${save} is left as it was, since the run did not pass\n`);
    return status;
  }
  try {
    writeAtomically(
      resolve(settings.folderOf('save'), save),
      `${JSON.stringify({ version: 1, batched: true, benchmarks: measured }, undefined, 2)}\n`,
    );
  } catch (error) {
    throw new UsageError(`cannot write ${save}: ${(error as Error).message}`);
  }
  return status;
}
