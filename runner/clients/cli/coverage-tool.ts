// A `test` script such as `nyc --check-coverage mocha` fails below its thresholds, and so must we.

import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { type FlagName, manifestIn, runnersInScript, type Settings } from '../../api.js';

const loadCommandLines = lazily<typeof import('../../api/command-lines.js')>(bundlePath('runner-flags'));

/** With any of these the run is not that of the script, whose thresholds are for the whole suite. */
// biome-ignore format: a list of words
const OTHER_RUNS: FlagName[] = ['grep', 'test-name-pattern', 'id', 'project', 'failed', 'changed', 'related', 'incremental', 'shard', 'watch', 'list', 'plan', 'diagnose', 'coverage'];

/** The words that start the script's nyc or c8, if this command is to run under it. */
export function coverageToolFor({ root, flags, operands }: Settings): string[] | undefined {
  const isWholeRun = operands.length === 0 && OTHER_RUNS.every((name) => flags[name] === undefined);
  return isWholeRun && runnersInScript(manifestIn(root)).length > 0
    ? loadCommandLines().coverageToolOf(root)
    : undefined;
}
