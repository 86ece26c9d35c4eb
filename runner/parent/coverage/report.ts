// Coverage for the commands that have `Settings` and no plan.
import type { Report } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import { setUpFilesOf } from '../config/set-up-files.js';
import type { Settings } from '../config/settings.js';
import { type Review, runFailure } from '../results/report.js';
import type { CoverageInput, CoverageProject, CoverageResult } from './input.js';
import { loadCoverage } from './load.js';

function projectOf(settings: Settings, home: string, name?: string): CoverageProject {
  const both = (key: 'exclude' | 'coverage-exclude') => [
    { patterns: settings.flags[key] ?? [], folder: process.cwd() },
    { patterns: settings.stored[key] ?? [], folder: settings.root },
  ];
  return {
    name,
    home,
    exclude: both('exclude'),
    coverageExclude: both('coverage-exclude'),
    coverageInclude: { patterns: settings['coverage-include'] ?? [], folder: settings.folderOf('coverage-include') },
    min: name === undefined ? settings['coverage-min'] : settings.stored['coverage-min'],
    setUpFiles: setUpFilesOf(settings),
  };
}

function inputOf(settings: Settings): CoverageInput {
  const projects = (settings.workspace?.projects ?? []).map((own) => projectOf(own.settings, own.home, own.name));
  const isShard = settings.shard !== undefined && !settings.shard.endsWith('/1');
  return { root: projectOf(settings, settings.root), projects, tests: [], isShard };
}

const reviewOf =
  (take: (outcomes: Parameters<Review>[0]) => Promise<CoverageResult>): Review =>
  async (outcomes, note) => {
    const { coverage, text, missed, error } = await take(outcomes);
    note(text);
    for (const { name, message } of [...missed, ...(error ? [{ name: '--coverage', message: error }] : [])])
      outcomes.push(runFailure(name, createFailure('policy', message)));
    return coverage ? { coverage } : {};
  };

export function createCoverage(settings: Settings): { folder: string; review: Review } {
  const run = new (loadCoverage().CoverageRun)(inputOf(settings));
  process.once('exit', () => run.close());
  const review = reviewOf((outcomes) => run.report({ files: outcomes.map(({ file }) => file), hasFailed: false }));
  return { folder: run.taskOf().folder, review };
}

export async function mergeCoverage(
  parts: (Report & { path: string })[],
  settings: Settings,
): Promise<Review | undefined> {
  const result = await loadCoverage().mergeCoverage(parts, {
    isWanted: settings.coverage,
    isTyped: !!settings.flags.coverage || settings.flags['coverage-min'] !== undefined,
    min: settings['coverage-min'],
    inputOf: async () => inputOf(settings),
  });
  return result && reviewOf(async () => result);
}
