import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../api.js';
import { writeAtomically } from '../../platform/write-atomically.js';
import type { TestResult } from '../../protocol/events.js';
import { applyBaseline, baselineText, readBaseline } from './bench-baseline.js';
import { runTests } from './test.js';

const DEFAULT_THRESHOLD = 10;

const tell = (note: string): unknown => process.stderr.write(`everycheck: ${note}\n`);

/** `everycheck bench`. Returns the exit status. */
export async function runBenchmarks(settings: Settings): Promise<number> {
  const { save, compare, threshold = DEFAULT_THRESHOLD } = settings;
  const baseline =
    typeof compare === 'string' ? readBaseline(resolve(settings.folderOf('compare'), compare)) : undefined;
  if (baseline?.note) tell(baseline.note);
  let tests: TestResult[] = [];
  const status = await runTests(settings, (outcomes, note) => {
    tests = outcomes.flatMap((outcome) => outcome.tests);
    if (baseline && applyBaseline(tests, baseline, threshold, !!settings['fail-on-warn']) === 0)
      note(`None of these benchmarks is in ${compare}.\n`);
  });
  if (!save || settings.list) return status;
  if (status !== 0) {
    tell(`${save} is left as it was, since the run did not pass`);
    return status;
  }
  try {
    writeAtomically(resolve(settings.folderOf('save'), save), baselineText(tests));
  } catch (error) {
    throw new UsageError(`cannot write ${save}: ${(error as Error).message}`);
  }
  return status;
}
