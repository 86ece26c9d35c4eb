import { readBuild } from '../../../compiler/installation.js';
import { isTypeScript } from '../../../compiler/project/paths.js';
import { FILE_ID } from '../../protocol/messages.js';
import type { MutantResult, MutationReport } from '../../protocol/mutation-report.js';
import type { FileSurvey } from './baseline.js';
import type { Mutant } from './mutants.js';

/** Where the page of the report turns from green to yellow, and from yellow to red. */
const THRESHOLDS = { high: 80, low: 60 };

function resultOf({ number, surveys, result }: Mutant): MutantResult {
  const coveredBy = surveys.flatMap((survey) =>
    [...(survey.reach.get(number) ?? [])].map((id) => survey.reportedId(id)),
  );
  return { ...result, static: surveys.some(({ reach }) => reach.get(number)?.has(FILE_ID)), coveredBy };
}

/** The file itself is listed too, for what it does outside its tests. */
function testsOf(survey: FileSurvey): { id: string; name: string }[] {
  const tests = [...survey.tests].map(([id, { name }]) => ({ id: survey.reportedId(id), name }));
  return [{ id: survey.reportedId(FILE_ID), name: survey.name }, ...tests];
}

export function createMutationReport(
  mutants: Mutant[],
  surveys: FileSurvey[],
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
  const isListed = ({ id }: { id: string }, index: number): boolean => index > 0 || used.has(id);
  const testFiles: MutationReport['testFiles'] = {};
  // Several projects may run one file.
  for (const survey of surveys)
    testFiles[survey.name] = { tests: [...(testFiles[survey.name]?.tests ?? []), ...testsOf(survey).filter(isListed)] };
  return {
    schemaVersion: '2',
    thresholds: THRESHOLDS,
    framework: { name: 'everycheck', version: readBuild().version },
    config,
    files,
    testFiles,
  };
}
