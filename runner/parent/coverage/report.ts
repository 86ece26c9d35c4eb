// In the parent: has c8 merge the workers' counts and write the reports.

import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadC8 } from '../../../compiler/lazy.js';
import { createFailure } from '../../protocol/failure.js';
import { createExclusion } from '../discovery/exclusion.js';
import { type Review, runFailure } from '../results/report.js';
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

export function createCoverage(settings: Settings): { folder: string; review: Review } {
  const scratch = mkdtempSync(join(tmpdir(), 'everycheck-coverage-'));
  process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));
  const folder = join(scratch, 'counts');
  const isExcluded = createExclusion(settings);
  return {
    folder,
    async review(outcomes, note) {
      const standIns = new StandIns(scratch);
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
      map.filter((file) => !isExcluded(file));
      note(`${await captureStdout(() => report.run())}\n`);
      rmSync(folder, { recursive: true });
      const { total, covered } = map.getCoverageSummary().lines;
      const least = settings['coverage-min'] ?? 0;
      const percent = total === 0 ? 0 : (100 * covered) / total;
      if (percent >= least) return;
      const message = `Line coverage is ${Math.floor(percent * 100) / 100}% (${covered} of ${total}), below the ${least}% that is required.`;
      outcomes.push(runFailure('--coverage-min', createFailure('policy', message)));
    },
  };
}
