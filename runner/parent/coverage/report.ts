// In the parent: has c8 merge the workers' counts and write the reports.

import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadC8 } from '../../../compiler/lazy.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { createFailure } from '../../protocol/failure.js';
import { createExclusion } from '../discovery/exclusion.js';
import { type Review, runFailure } from '../results/report.js';
import type { FileOutcome } from '../results/tally.js';
import type { Settings } from '../settings/settings.js';
import { completeCounts } from './complete-counts.js';
import { type CoverageMap, StandIns } from './stand-ins.js';

/** `c8 check-coverage` reads the map in this way, though c8's types leave it out. `run` reports the same map. */
interface WithMap {
  getCoverageMapFromAllCoverageFiles(): Promise<CoverageMap>;
}

/** c8 writes its table straight to stdout, which may be another reporter's. */
async function captureStdout(work: () => Promise<void>): Promise<string> {
  const { write } = process.stdout;
  let text = '';
  process.stdout.write = (chunk): boolean => {
    text += chunk;
    return true;
  };
  try {
    await work();
  } finally {
    process.stdout.write = write;
  }
  return text;
}

function makeScratch(): string {
  try {
    const scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'everycheck-coverage-')));
    process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
    return scratch;
  } catch (error) {
    throw new UsageError(
      `--coverage needs a temporary folder (${(error as Error).message}); set TMPDIR to a writable one`,
    );
  }
}

/** Writes the reports, and gives the table and the count of lines. */
async function writeReports(folder: string, standIns: StandIns, settings: Settings, outcomes: FileOutcome[]) {
  mkdirSync(folder, { recursive: true });
  completeCounts(folder, settings, new Set(outcomes.map(({ file }) => file.file)), standIns);
  const report = new (loadC8().Report)({
    // The folder holds only what is measured, so c8 is to leave nothing out.
    include: [],
    exclude: [],
    extension: [],
    excludeNodeModules: false,
    allowExternal: true,
    reporter: ['text', 'html', 'lcovonly'],
    reporterOptions: { lcovonly: { projectRoot: settings.root } },
    reportsDirectory: join(settings.root, 'coverage'),
    tempDirectory: folder,
    omitRelative: true,
    resolve: '',
  });
  const map = await (report as unknown as WithMap).getCoverageMapFromAllCoverageFiles();
  standIns.restoreNames(map);
  // A source map may have led to a file that is excluded.
  const isExcluded = createExclusion(settings);
  map.filter((file) => !isExcluded(file));
  const table = await captureStdout(() => standIns.whileDecoding(() => report.run()));
  const files = new Map(map.files().map((file) => [file, map.fileCoverageFor(file).toSummary().toJSON()]));
  return { table, files, ...map.getCoverageSummary().lines };
}

/** The folder for the workers' counts, and the step that reports them. */
export function createCoverage(settings: Settings): { folder: string; review: Review } {
  const scratch = makeScratch();
  const folder = join(scratch, 'counts');
  return {
    folder,
    async review(outcomes, note) {
      const fail = (flag: string, message: string): void =>
        void outcomes.push(runFailure(flag, createFailure('policy', message)));
      try {
        const { table, files, total, covered } = await writeReports(folder, new StandIns(scratch), settings, outcomes);
        note(`${table}\n`);
        for (const message of settings.reading?.judgeCoverage?.(files) ?? []) fail('--coverage', message);
        const least = settings['coverage-min'] ?? 0;
        const percent = total === 0 ? 0 : (100 * covered) / total;
        if (percent >= least) return;
        const share = `${Math.floor(percent * 100) / 100}% (${covered} of ${total})`;
        fail('--coverage-min', `Line coverage is ${share}, below the ${least}% that is required.`);
      } catch (error) {
        fail('--coverage', `Coverage could not be reported: ${(error as Error).message}`);
      } finally {
        rmSync(folder, { recursive: true, force: true });
      }
    },
  };
}
