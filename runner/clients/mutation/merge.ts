import { readJson } from '../../../compiler/project/read-json.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Settings } from '../../api.js';
import { type MutantResult, type MutationReport, STATUSES } from '../../protocol/mutation-report.js';
import { verifyShards } from '../cli/merge.js';
import { mutantCommand } from './mutant-command.js';
import { openReporters } from './reporters.js';

type Part = MutationReport & { path: string };

function readPart(path: string): Part {
  const report = readJson(path) as unknown as MutationReport;
  const isMutant = (mutant: MutantResult): boolean => STATUSES.includes(mutant?.status) && !!mutant.location?.start;
  const isWhole =
    Array.isArray(report.config?.unsteady) &&
    !!report.testFiles &&
    Object.values(report.files ?? [0]).every((file) => Array.isArray(file?.mutants) && file.mutants.every(isMutant));
  if (!isWhole) throw new UsageError(`${path} is not a report written by "everycheck mutate --reporter json"`);
  return { ...report, path };
}

function joinFiles(parts: Part[]): MutationReport['files'] {
  const files: MutationReport['files'] = {};
  const owners = new Map<string, string>();
  for (const { path, files: own } of parts) {
    for (const [name, file] of Object.entries(own)) {
      files[name] ??= { ...file, mutants: [] };
      if (files[name].source !== file.source) throw new UsageError(`${path} is of another version of ${name}`);
      for (const mutant of file.mutants) {
        if (owners.has(mutant.id))
          throw new UsageError(`${mutant.id} is doubled: it is in ${owners.get(mutant.id)} and ${path}`);
        owners.set(mutant.id, path);
        files[name].mutants.push(mutant);
      }
    }
  }
  const inOrder = new Intl.Collator('en', { numeric: true }).compare;
  for (const { mutants } of Object.values(files)) mutants.sort((left, right) => inOrder(left.id, right.id));
  return Object.fromEntries(Object.entries(files).sort(([left], [right]) => (left < right ? -1 : 1)));
}

function joinTests(parts: Part[]): MutationReport['testFiles'] {
  const testFiles: MutationReport['testFiles'] = {};
  for (const [name, { tests }] of parts.flatMap((part) => Object.entries(part.testFiles))) {
    const byId = new Map([...(testFiles[name]?.tests ?? []), ...tests].map((test) => [test.id, test]));
    testFiles[name] = { tests: [...byId.values()] };
  }
  return testFiles;
}

/** `merge`, for the reports of mutants. */
export function mergeMutations(settings: Settings): number {
  if (settings.flags['on-done']) throw new UsageError('--on-done is for reports of tests, and these are of mutants');
  const parts = settings.operands.map(readPart);
  verifyShards(parts.map(({ path, config }) => ({ path, shard: config.shard })));
  const { schemaVersion, thresholds, framework } = parts[0] as Part;
  const config = {
    unsteady: [...new Set(parts.flatMap((part) => part.config.unsteady))],
    leftOut: [...new Set(parts.flatMap((part) => part.config.leftOut ?? []))],
    durationMs: Math.max(...parts.map((part) => part.config.durationMs)),
  };
  const report = { schemaVersion, thresholds, framework, config, files: joinFiles(parts), testFiles: joinTests(parts) };
  return openReporters(settings, (id) => mutantCommand(id, settings)).finish(report, false);
}
