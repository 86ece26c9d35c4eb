import { readBuild } from '../../../compiler/installation.js';
import { isTypeScript } from '../../../compiler/project/paths.js';
import { FILE_ID } from '../../protocol/messages.js';
import type { MutantResult, MutationReport } from '../../protocol/mutation-report.js';
import type { Baseline } from './baseline.js';
import type { Mutant } from './mutants.js';

/** Where the page of the report turns from green to yellow, and from yellow to red. */
const THRESHOLDS = { high: 80, low: 60 };

function resultOf({ number, baselines, result }: Mutant): MutantResult {
  const coveredBy = baselines.flatMap((baseline) =>
    [...(baseline.reach.get(number) ?? [])].map((id) => baseline.reportedId(id)),
  );
  return { ...result, static: baselines.some(({ reach }) => reach.get(number)?.has(FILE_ID)), coveredBy };
}

/** The file itself is listed too, if code outside its tests reaches or kills a mutant. */
function testsOf(baseline: Baseline, used: Set<string>): { id: string; file: string; name: string }[] {
  const tests = [...baseline.tests].map(([id, { file, name }]) => ({ id: baseline.reportedId(id), file, name }));
  const id = baseline.reportedId(FILE_ID);
  return used.has(id) ? [{ id, file: baseline.name, name: baseline.name }, ...tests] : tests;
}

export function createMutationReport(
  mutants: Mutant[],
  baselines: Baseline[],
  config: MutationReport['config'],
): MutationReport {
  const files: MutationReport['files'] = {};
  const used = new Set<string>();
  for (const mutant of mutants) {
    const { name, unit } = mutant.target;
    const result = resultOf(mutant);
    files[name] ??= { language: isTypeScript(name) ? 'typescript' : 'javascript', source: unit.text, mutants: [] };
    files[name].mutants.push(result);
    for (const id of [...(result.coveredBy ?? []), ...(result.killedBy ?? [])]) used.add(id);
  }
  const testFiles: MutationReport['testFiles'] = Object.fromEntries(baselines.map(({ name }) => [name, { tests: [] }]));
  for (const { file, ...test } of baselines.flatMap((baseline) => testsOf(baseline, used))) {
    testFiles[file] ??= { tests: [] };
    testFiles[file].tests.push(test);
  }
  return {
    schemaVersion: '2',
    thresholds: THRESHOLDS,
    framework: { name: 'everycheck', version: readBuild().version },
    config,
    files,
    testFiles,
  };
}
