// The reporters that another runner's configuration asks for. Those for a terminal become ours, and the rest are
// given the finished report.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { bundlePath } from '../../../compiler/installation.js';
import type { ImportedReporter, ImportedReporters, ReportJob } from '../../api/reporters.js';
import { findReporter } from '../../api/reporters.js';
import type { Report } from '../../protocol/events.js';
import { formatJson } from '../../reporters/json.js';
import { fileOutput } from './streams.js';

export interface ForeignConfig {
  reporters: ImportedReporters;
  /** The projects whose files they report. Absent for all. */
  projects?: string[] | undefined;
  cwd: string;
  env?: NodeJS.ProcessEnv | undefined;
}

export interface ForeignReporters {
  /** Values for our `--reporter`. */
  ours: string[];
  /** A format for programs goes to the standard output, so nothing else may. */
  ownsStdout: boolean;
  /** Says whether all of them worked, and none failed the run. `keepsOffStdout` if one of ours has it for itself. */
  finish(report: Report, root: string, keepsOffStdout?: boolean): Promise<boolean>;
}

/** The formats that we write as that runner does. */
const isFormat = ({ kind, name }: ImportedReporter): boolean => kind === 'built-in' && /^(json|junit)$/.test(name);

function oursFor({ name, file }: ImportedReporter, { dialect, root }: ImportedReporters): string[] {
  if (name === 'github-actions') return dialect === 'vitest' || process.env.GITHUB_ACTIONS ? ['github'] : [];
  if (name === 'html') return [`html=${file ?? join(root, 'html', 'index.html')}`];
  if (/^(json|junit|blob|hanging-process)$/.test(name)) return [];
  return [name === 'dot' ? 'dot' : name.startsWith('tap') ? 'tap' : 'pretty'];
}

function partOf(report: Report, projects: string[] | undefined): Report {
  if (!projects) return report;
  const isOwn = ({ project }: { project?: string }): boolean => project === undefined || projects.includes(project);
  const tests = report.tests.filter(isOwn);
  const ok =
    report.ok || (!report.stopped && !report.missedThresholds && tests.every(({ status }) => status !== 'failed'));
  return { ...report, ok, tests, files: report.files.filter(isOwn) };
}

/** Vitest's `blob` is for merging shards, which our JSON report serves here. */
function writeBlobs({ list, root }: ImportedReporters, report: Report): void {
  const suffix = report.shard ? `-${report.shard.index}-${report.shard.total}` : '';
  for (const { kind, name, file = join(root, '.vitest-reports', `blob${suffix}.json`) } of list)
    if (kind === 'built-in' && name === 'blob') fileOutput(file).write(formatJson(report));
}

async function callReporters({ cwd, env }: ForeignConfig, job: ReportJob, keepsOffStdout: boolean): Promise<boolean> {
  const child = spawn(process.execPath, [bundlePath('foreign-reporters')], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['pipe', keepsOffStdout ? 2 : 1, 2],
  });
  child.stdin?.on('error', () => undefined).end(JSON.stringify(job));
  const [status] = await once(child, 'exit');
  return status === 0;
}

export function foreignReporters(configs: ForeignConfig[]): ForeignReporters {
  for (const { reporters } of configs) {
    const modules = reporters.list.flatMap(({ kind, name }) => (kind === 'module' ? name : []));
    for (const name of [...modules, ...(reporters.resultsProcessor ? [reporters.resultsProcessor] : [])])
      findReporter(name, reporters);
  }
  // A package has no say about the terminal of a run in which it is one of several.
  const ours = configs.flatMap(({ reporters, projects }) =>
    reporters.list
      .flatMap((reporter) => (reporter.kind === 'built-in' ? oursFor(reporter, reporters) : []))
      .filter((value) => !projects || value.includes('=')),
  );
  return {
    ours: [...new Set(ours)],
    ownsStdout: configs.some(({ reporters }) =>
      reporters.list.some((reporter) => isFormat(reporter) && !reporter.file),
    ),
    async finish(report, root, keepsOffStdout = false) {
      const startTime = Date.now() - report.durationMs;
      let isFine = true;
      for (const config of configs) {
        const { reporters, projects } = config;
        const job = { reporters, report: partOf(report, projects), root, startTime };
        if (projects && job.report.files.length === 0) continue;
        writeBlobs(reporters, report);
        const isNeeded =
          reporters.resultsProcessor ||
          reporters.list.some((reporter) => reporter.kind !== 'built-in' || isFormat(reporter));
        if (isNeeded && !(await callReporters(config, job, keepsOffStdout))) isFine = false;
      }
      return isFine;
    },
  };
}
