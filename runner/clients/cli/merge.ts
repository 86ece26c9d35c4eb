import { readJson } from '../../../compiler/project/read-json.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { FileOutcome, Settings } from '../../api.js';
import { type CoverageInput, createReport, loadCoverage, runFailure } from '../../api.js';
import type { FileResult, Report, TestResult } from '../../protocol/events.js';
import { RUN_FILE } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { groupBy } from '../../protocol/group-by.js';
import { loadMutation } from '../mutation/load.js';
import { createReporters } from '../output/reporters.js';
import { finishReport } from './finish-report.js';
import { openRunner } from './open-runner.js';

type Part = Report & { path: string };

function isTest(test: TestResult): boolean {
  const hasLists = Array.isArray(test?.failures) && Array.isArray(test.warnings);
  return hasLists && typeof test.name === 'string' && /^(passed|failed|skipped)$/.test(test.status);
}

function readReport(path: string): Part {
  const report = readJson(path) as unknown as Report;
  const { version, tests, files, counts } = report;
  if (typeof version === 'number' && version > 1) {
    throw new UsageError(`${path} is a report of version ${version}, which needs a newer everycheck`);
  }
  const names = new Set(Array.isArray(files) ? files.map((file) => file && keyOf(file)) : []);
  const isWhole =
    Array.isArray(tests) &&
    tests.length === counts?.tests &&
    tests.every((test) => isTest(test) && names.has(keyOf(test)));
  if (version !== 1 || !Array.isArray(files) || !isWhole)
    throw new UsageError(`${path} is not a report written by --reporter json`);
  return { ...report, path };
}

/** Refuses reports that are shards, but not exactly those of one run. */
export function verifyShards(parts: { path: string; shard?: Report['shard'] | undefined }[]): void {
  const first = parts.find(({ shard }) => shard);
  if (!first?.shard) return;
  const { total, suite } = first.shard;
  const stranger = parts.find(({ shard }) => shard?.total !== total || shard.suite !== suite);
  if (stranger)
    throw new UsageError(
      `${stranger.path} and ${first.path} are not shards of one run: they split different sets of files, or in different ways`,
    );
  const missing: string[] = [];
  for (let index = 1; index <= total; index++) {
    const paths = parts.filter(({ shard }) => shard?.index === index).map(({ path }) => path);
    if (paths.length > 1) throw new UsageError(`shard ${index}/${total} is doubled: ${paths.join(' and ')}`);
    if (paths.length === 0) missing.push(`${index}/${total}`);
  }
  if (missing.length > 0)
    throw new UsageError(`shard ${missing.join(', ')} ${missing.length > 1 ? 'are' : 'is'} missing`);
}

/** Two projects may run the same file. */
const keyOf = ({ file, project }: FileResult | TestResult): string => `${file}\0${project ?? ''}`;

function outcomesOf(parts: Part[]): FileOutcome[] {
  const outcomes = new Map<string, FileOutcome & { part: Part }>();
  let workers = 0;
  for (const part of parts) {
    const earlierWorkers = workers;
    for (const file of part.files) {
      // Each report numbers its own workers from 1.
      if (file.worker) file.worker += earlierWorkers;
      workers = Math.max(workers, file.worker ?? 0);
      const other = outcomes.get(keyOf(file))?.part;
      // Any number of reports may have failures of their run itself.
      if (other && file.file !== RUN_FILE)
        throw new UsageError(`${file.file} is doubled: it is in ${other.path} and ${part.path}`);
      if (!other) outcomes.set(keyOf(file), { file, tests: [], part });
    }
    for (const test of part.tests) outcomes.get(keyOf(test))?.tests.push(test);
  }
  return [...outcomes.values()];
}

/** What this checkout's configuration says of coverage. */
async function coverageInputOf({ flags: { dialect, config }, workingFolder }: Settings): Promise<CoverageInput> {
  const flags = { coverage: true, list: false, ...(dialect && { dialect }), ...(config && { config }) };
  const plan = await openRunner({ command: 'test', flags, operands: [], workingFolder }).plan();
  return { ...(plan.coverage as CoverageInput), isShard: false };
}

export async function merge(settings: Settings): Promise<number> {
  if (settings.operands.length === 0) throw new UsageError('merge needs the JSON reports to join');
  if (readJson(settings.operands[0] as string).schemaVersion) return loadMutation().mergeMutations(settings);
  if (settings.flags['min-score'] !== undefined) throw new UsageError('--min-score is for reports of mutants');
  const parts = settings.operands.map(readReport);
  verifyShards(parts);
  const stops = parts.flatMap(({ stopped }) => stopped ?? []);
  const outcomes = outcomesOf(parts);
  const { flags, coverage: isWanted, 'coverage-min': min } = settings;
  const isTyped = !!flags.coverage || flags['coverage-min'] !== undefined;
  const inputOf = (): Promise<CoverageInput> => coverageInputOf(settings);
  const merged = await loadCoverage().mergeCoverage(parts, { isWanted, isTyped, min, inputOf });
  const reporters = await createReporters(settings);
  if (merged?.text) reporters.note(merged.text);
  if (merged?.error) outcomes.push(runFailure('--coverage', createFailure('policy', merged.error)));
  const report = createReport(outcomes, Math.max(...parts.map(({ durationMs }) => durationMs)), {
    // Runs that rightly had no file, as under --changed, have none together.
    allowsEmpty: settings['allow-empty'] || parts.every(({ ok, files }) => ok && files.length === 0),
    diagnoses: parts.some(({ diagnoses }) => diagnoses) ? parts.flatMap(({ diagnoses = [] }) => diagnoses) : undefined,
    coverage: merged?.coverage,
    missedThresholds: merged?.missed.length ? merged.missed : undefined,
    stopped: stops[0] && { reason: stops[0].reason, files: stops.flatMap(({ files }) => files).sort() },
  });
  reporters.emit({ type: 'run-start', files: report.files.map(({ file }) => file) });
  const testsByFile = groupBy(report.tests, keyOf);
  for (const file of report.files)
    reporters.emit({ type: 'file-end', file, tests: testsByFile.get(keyOf(file)) ?? [] });
  const status = await finishReport(report, reporters, settings);
  if (status === 2) process.stderr.write('everycheck: these reports hold no tests\n');
  return status;
}
