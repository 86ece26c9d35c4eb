// Our report, cut the way that Jest's and Vitest's reporters need it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { CoverageMap } from 'istanbul-lib-coverage';
import type { FileResult, Report, TestResult } from '../../../protocol/events.js';
import type { Failure } from '../../../protocol/failure.js';
import { groupBy } from '../../../protocol/group-by.js';
import { fileId, titlesOf } from '../../../protocol/test-id.js';
import { storedMapOf } from '../coverage/libraries.js';
import type { ImportedReporters } from './settings.js';

/** What the process for one configuration's reporters is given. */
export interface ReportJob {
  reporters: ImportedReporters;
  /** Only the files of that configuration are in it. */
  report: Report;
  /** What the report's paths count from. */
  root: string;
  startTime: number;
}

/** An error as both runners hand it to reporters. */
export interface ReportedError {
  name: string;
  message: string;
  stack: string;
}

export interface ReportedTest extends TestResult {
  /** Those of its groups, outermost first. */
  ancestorTitles: string[];
  title: string;
  isTodo: boolean;
  startTime: number;
  errors: ReportedError[];
}

export interface ReportedFile extends FileResult {
  path: string;
  startTime: number;
  tests: ReportedTest[];
  /** What failed outside any test: loading the file, or a hook. */
  errors: ReportedError[];
}

export function errorOf(failure: Failure, root: string): ReportedError {
  const { name = 'Error', detail, file, line, column, values } = failure;
  const message = stripVTControlCharacters(failure.message);
  const place = file === null ? [] : [[file, line, column].filter((part) => part !== null).join(':')];
  // Tools find the source by a frame's absolute path.
  const frames = (failure.stack?.length ? failure.stack : place).map((frame) =>
    frame.replace(/^(.* \()?(.+?)(:\d+:\d+\)?)$/, (_, start = '', path, end) => start + resolve(root, path) + end),
  );
  const details = [...values.map((value) => Object.values(value).join(': ')), ...(detail ? [detail] : [])];
  return {
    name,
    message,
    stack: [`${name}: ${message}`, ...details, ...frames.map((frame) => `    at ${frame}`)].join('\n'),
  };
}

export function filesOf({ report, root, startTime }: ReportJob): ReportedFile[] {
  const testsByFile = groupBy(report.tests, fileId);
  return report.files.map((file) => {
    const entries = testsByFile.get(fileId(file)) ?? [];
    const fileStart = startTime + Math.round(file.startMs ?? 0);
    let elapsed = 0;
    const tests = entries.flatMap((test): ReportedTest | [] => {
      if (test.id === undefined) return [];
      const titles = titlesOf(test.id);
      elapsed += test.durationMs;
      return {
        ...test,
        ancestorTitles: titles.slice(0, -1),
        title: titles.at(-1) ?? test.name,
        isTodo: test.status === 'skipped' && /^todo\b/.test(test.skipReason ?? ''),
        startTime: fileStart + Math.round(elapsed - test.durationMs),
        errors: test.failures.map((failure) => errorOf(failure, root)),
      };
    });
    const errors = entries
      .flatMap(({ id, failures }) => (id === undefined ? failures : []))
      .map((failure) => errorOf(failure, root));
    return { ...file, path: resolve(root, file.file), startTime: fileStart, tests, errors };
  });
}

export function coverageMapOf({ report: { coverage }, root }: ReportJob): CoverageMap | undefined {
  return coverage && storedMapOf(coverage.files, root);
}

/** The counts of snapshots in the form that both runners have. We do not count those that merely match. */
export function snapshotSummaryOf({ files, snapshots }: Report): Record<string, unknown> {
  const { written = 0, changed = 0, obsolete = 0 } = snapshots ?? {};
  const filesWith = (field: 'written' | 'changed'): number => files.filter((file) => file.snapshots?.[field]).length;
  return {
    ...{ added: written, updated: changed, unchecked: obsolete, matched: 0, unmatched: 0, total: written + changed },
    ...{ filesAdded: filesWith('written'), filesUpdated: filesWith('changed'), filesUnmatched: 0, filesRemoved: 0 },
    ...{ filesRemovedList: [], uncheckedKeysByFile: [], didUpdate: changed > 0, failure: false },
  };
}

/** Writes a report to its file, or without one to the standard output. */
export function deliver(text: string, file: string | undefined): void {
  if (file === undefined) {
    process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
    return;
  }
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
