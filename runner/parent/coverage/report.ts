// The step after a run, or in a merge, that reports coverage and judges it.

import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Coverage, Report } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { type Review, runFailure } from '../results/report.js';
import type { Settings } from '../settings/settings.js';
import { gather, joinCoverage } from './gather.js';
import { writeReports } from './write.js';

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

interface Plan {
  root: string;
  scratch: string;
  /** `tests` are the names of the files that were run. */
  coverageOf(tests: Set<string>): Coverage;
  min: number | undefined;
  /** It is a part of the run's coverage, and says nothing of the whole. */
  isPartial?: boolean;
  /** Nobody asked for it, so it fails nothing. */
  isOptional?: boolean;
}

function reviewOf({ root, scratch, coverageOf, min, isPartial, isOptional }: Plan): Review {
  return async (outcomes, note) => {
    const fail = (flag: string, message: string): void =>
      void outcomes.push(runFailure(flag, createFailure('policy', message)));
    try {
      const files = outcomes.map(({ file }) => file);
      const coverage = coverageOf(new Set(files.map(({ file }) => file)));
      const { table, total, covered } = await writeReports(coverage, root, scratch);
      note(`${table}\n`);
      const lost = files.flatMap(({ file, unmeasured }) => (unmeasured ? file : [])).sort();
      if (lost.length > 0) note(`Not measured, since a worker was lost while they ran: ${lost.join(', ')}\n\n`);
      if (isPartial && min !== undefined) {
        note('--coverage-min is left for "everycheck merge" to judge.\n\n');
        return { coverage: { ...coverage, min } };
      }
      const percent = total === 0 ? 0 : (100 * covered) / total;
      const share = `${Math.floor(percent * 100) / 100}% (${covered} of ${total})`;
      if (percent < (min ?? 0))
        fail('--coverage-min', `Line coverage is ${share}, below the ${min}% that is required.`);
      return { coverage };
    } catch (error) {
      const message = `Coverage could not be reported: ${(error as Error).message}`;
      if (isOptional) note(`${message}\n\n`);
      else fail('--coverage', message);
      return {};
    }
  };
}

/** The folder for the workers' counts, and the step that reports them. */
export function createCoverage(settings: Settings): { folder: string; review: Review } {
  const { root, shard, 'coverage-min': min } = settings;
  const scratch = makeScratch();
  const folder = join(scratch, 'counts');
  const coverageOf = (tests: Set<string>): Coverage => {
    try {
      return gather(folder, settings, tests);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
  const isPartial = shard !== undefined && !shard.endsWith('/1');
  return { folder, review: reviewOf({ root, scratch, coverageOf, min, isPartial }) };
}

/** The step that reports the coverage of several reports as one, if they have any. */
export function mergeCoverage(parts: (Report & { path: string })[], settings: Settings): Review | undefined {
  const { root, flags, coverage: isWanted } = settings;
  if (isWanted === false && flags['coverage-min'] === undefined) return undefined;
  const all = parts.flatMap(({ coverage }) => coverage ?? []);
  const left = all.flatMap((coverage) => coverage.min ?? []);
  const min = settings['coverage-min'] ?? (left.length > 0 ? Math.max(...left) : undefined);
  const lacking = parts.find(({ coverage }) => !coverage);
  if (lacking) {
    const message = `${lacking.path} holds no coverage; run every shard with --coverage`;
    // Shards that carry none have judged what package.json asks for themselves.
    const isNeeded = flags.coverage || flags['coverage-min'] !== undefined || (min !== undefined && all.length > 0);
    // A run that was stopped has none, and its report fails the merge.
    if (isNeeded && !lacking.stopped) throw new UsageError(message);
    if (all.length > 0 || isWanted || min !== undefined) process.stderr.write(`everycheck: ${message}\n`);
    return undefined;
  }
  const coverageOf = (tests: Set<string>): Coverage => joinCoverage(all, root, tests);
  return reviewOf({ root, scratch: makeScratch(), coverageOf, min, isOptional: !isWanted && min === undefined });
}
