// What workers leave in the folder of a `CoverageTask`, for the parent to report.
import type { Profiler } from 'node:inspector';
import type { FileCoverageData } from 'istanbul-lib-coverage';
import { hashText } from './hash.js';

/** A `RanSource` for each version of a file, named by its key. They last as long as the workers do. */
export const SOURCES_FOLDER = 'sources';
/** A list of `TakenCounts` for each test file. */
export const COUNTS_FOLDER = 'counts';
/** What Node itself writes for the processes and threads that tests start. */
export const CHILDREN_FOLDER = 'children';

/** Istanbul's data for a file, with the index of a counter wherever Istanbul has a count. */
export interface CounterLayout extends Omit<FileCoverageData, 'path'> {
  /** The number of counters. */
  size: number;
}

/** A file as it was when it ran. */
export interface RanSource {
  file: string;
  /** With its byte order mark, in our own coverage. */
  text: string;
  /** What the places of the counts refer to, if that is not the text. */
  code?: string | undefined;
  /** From that code to the text. */
  mappings?: string | undefined;
  /** Present if it was given counters. */
  layout?: CounterLayout | undefined;
}

export interface TakenCounts {
  file: string;
  /** Of its `RanSource`. Absent if the file has nothing to report. */
  key?: string | undefined;
  /** V8's counts. */
  functions?: Profiler.FunctionCoverage[] | undefined;
  /** The values of its counters. */
  hits?: number[] | undefined;
  /** No test loaded it. */
  isUnloaded?: true | undefined;
  /** Why it could not be compiled. */
  error?: string | undefined;
}

/** All that one job has left, as `--incremental` keeps it. Its files count from the root. */
export interface JobCounts {
  counts: TakenCounts[];
  sources: [key: string, source: RanSource][];
}

/** How the names of a job's files in `COUNTS_FOLDER` begin. */
export function countsPrefixOf(
  scope: number,
  { file, project }: { file: string; project?: string | undefined },
): string {
  const name = `${file}\0${project}`;
  return `${scope}-${hashText(name).toString(36)}-${hashText(name, 1).toString(36)}-`;
}

/** Puts the counts in place of the counters. Without `hits`, nothing ran. */
export function fillLayout(path: string, layout: CounterLayout, hits: ArrayLike<number> = []): FileCoverageData {
  const { statementMap, fnMap, branchMap } = layout;
  const countOf = (counter: number): number => hits[counter] ?? 0;
  const each = <Value>(counters: Record<string, Value>, fill: (value: Value) => Value): Record<string, Value> =>
    Object.fromEntries(Object.entries(counters).map(([index, value]) => [index, fill(value)]));
  const b = each(layout.b, (arms) => arms.map(countOf));
  return { path, statementMap, fnMap, branchMap, s: each(layout.s, countOf), f: each(layout.f, countOf), b };
}

/**
 * The global that instrumented code counts in. It is not put back between test files.
 * Jest lets a mock's factory use names that start in this way.
 */
export const COUNTS_GLOBAL = '__coverageCounts';
