// The step after a run, or in a merge, that reports coverage and judges it.

import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Coverage } from '../../protocol/coverage.js';
import type { Report } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import type { Settings } from '../config/settings.js';
import { readSuite } from '../plan/workspaces/suite.js';
import { type Review, runFailure } from '../results/report.js';
import { gather, joinCoverage } from './gather.js';
import { judgeLines, type Threshold, thresholdsOf } from './thresholds.js';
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
  thresholds: Threshold[];
  /** Present if it is a part of the run's coverage, and says nothing of the whole. */
  part?: { projects: string[] | undefined } | undefined;
  /** Nobody asked for it, so it fails nothing. */
  isOptional?: boolean;
}

function reviewOf({ root, scratch, coverageOf, min, thresholds, part, isOptional }: Plan): Review {
  return async (outcomes, note) => {
    const fail = (name: string, messages: string[]): void => {
      if (messages.length > 0)
        outcomes.push(runFailure(name, ...messages.map((text) => createFailure('policy', text))));
    };
    try {
      const files = outcomes.map(({ file }) => file);
      const coverage = coverageOf(new Set(files.map(({ file }) => file)));
      const { table, sums } = await writeReports(coverage, root, scratch);
      note(`${table}\n`);
      const lost = files.flatMap(({ file, unmeasured }) => (unmeasured ? file : [])).sort();
      if (lost.length > 0) note(`Not measured, since a worker was lost while they ran: ${lost.join(', ')}\n\n`);
      if (part) {
        const names = thresholds.map(({ name }) => name);
        if (min !== undefined || names.length > 0) note('Coverage is left for "everycheck merge" to judge.\n\n');
        return { coverage: { ...coverage, min, thresholds: names.length > 0 ? { names, ...part } : undefined } };
      }
      fail('--coverage-min', judgeLines(sums, min ?? 0));
      for (const { name, judge } of thresholds) fail(name, judge(sums));
      return { coverage };
    } catch (error) {
      const message = `Coverage could not be reported: ${(error as Error).message}`;
      if (isOptional) note(`${message}\n\n`);
      else fail('--coverage', [message]);
      return {};
    }
  };
}

/** The folder for the workers' counts, and the step that reports them. */
export function createCoverage(settings: Settings): { folder: string; review: Review } {
  const { root, shard, project: projects, 'coverage-min': min } = settings;
  const scratch = makeScratch();
  const folder = join(scratch, 'counts');
  const coverageOf = (tests: Set<string>): Coverage => {
    try {
      return gather(folder, settings, tests);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  };
  const part = shard !== undefined && !shard.endsWith('/1') ? { projects } : undefined;
  return { folder, review: reviewOf({ root, scratch, coverageOf, min, thresholds: thresholdsOf(settings), part }) };
}

/** Finds the thresholds that shards have left in this checkout's configuration. A report names no code to run. */
async function thresholdsLeft(all: Coverage[], { flags: { dialect, config } }: Settings): Promise<Threshold[]> {
  const left = all.flatMap(({ thresholds }) => thresholds ?? []);
  if (left.length === 0) return [];
  const project = left.every(({ projects }) => projects) ? left.flatMap(({ projects = [] }) => projects) : undefined;
  const flags = { coverage: true, ...(project && { project }), ...(dialect && { dialect }), ...(config && { config }) };
  const known = thresholdsOf(await readSuite({ command: 'test', flags, operands: [] }));
  const names = new Set(left.flatMap(({ names }) => names));
  const lost = [...names].find((name) => !known.some((threshold) => threshold.name === name));
  if (lost)
    throw new UsageError(`cannot find the ${lost}; merge in a checkout, with the shards' --config or --dialect`);
  return known.filter(({ name }) => names.has(name));
}

/** The step that reports the coverage of several reports as one, if they have any. */
export async function mergeCoverage(
  parts: (Report & { path: string })[],
  settings: Settings,
): Promise<Review | undefined> {
  const { root, flags, coverage: isWanted } = settings;
  if (isWanted === false && flags['coverage-min'] === undefined) return undefined;
  const all = parts.flatMap(({ coverage }) => coverage ?? []);
  const left = all.flatMap((coverage) => coverage.min ?? []);
  const min = settings['coverage-min'] ?? (left.length > 0 ? Math.max(...left) : undefined);
  const isJudged = min !== undefined || all.some(({ thresholds }) => thresholds);
  const lacking = parts.find(({ coverage }) => !coverage);
  if (lacking) {
    const message = `${lacking.path} holds no coverage; run every shard with --coverage`;
    // Shards that carry none have judged what package.json asks for themselves.
    const isNeeded = flags.coverage || flags['coverage-min'] !== undefined || (isJudged && all.length > 0);
    // A run that was stopped has none, and its report fails the merge.
    if (isNeeded && !lacking.stopped) throw new UsageError(message);
    if (all.length > 0 || isWanted || min !== undefined) process.stderr.write(`everycheck: ${message}\n`);
    return undefined;
  }
  const coverageOf = (tests: Set<string>): Coverage => joinCoverage(all, root, tests);
  const thresholds = await thresholdsLeft(all, settings);
  return reviewOf({ root, scratch: makeScratch(), coverageOf, min, thresholds, isOptional: !isWanted && !isJudged });
}
