// The report of `mutate`: the part of mutation-testing-report-schema that we write.
import type { Shard } from './events.js';

export const STATUSES = ['Killed', 'Timeout', 'Survived', 'NoCoverage', 'Pending'] as const;
export type Status = (typeof STATUSES)[number];

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

export interface MutantResult {
  id: string;
  mutatorName: string;
  /** The end is not a part of it. */
  location: { start: Position; end: Position };
  replacement: string;
  status: Status;
  statusReason?: string | undefined;
  /** It runs outside any test: at load, or in a group's hook. */
  static?: boolean | undefined;
  coveredBy?: string[] | undefined;
  killedBy?: string[] | undefined;
  /** `--incremental` has kept the verdict of an earlier run. */
  cached?: true | undefined;
}

export interface MutationReport {
  schemaVersion: '2';
  thresholds: { high: number; low: number };
  framework: { name: string; version: string };
  config: {
    shard?: Shard | undefined;
    /** The titles of the flaky tests: those that failed with no mutant, or not every time with one. */
    unsteady: string[];
    /** The source files that could not be mutated. Older reports lack it. */
    leftOut?: string[];
    durationMs: number;
  };
  files: Record<string, { language: string; source: string; mutants: MutantResult[] }>;
  testFiles: Record<string, { tests: { id: string; name: string }[] }>;
}

/** How many mutants have each status, and the score in percent, if any has a verdict. */
export function totalsOf({ files }: MutationReport): Record<Status, number> & { score: number | undefined } {
  const counts = { Killed: 0, Timeout: 0, Survived: 0, NoCoverage: 0, Pending: 0 };
  for (const { mutants } of Object.values(files)) for (const { status } of mutants) counts[status]++;
  const noticed = counts.Killed + counts.Timeout;
  const judged = noticed + counts.Survived + counts.NoCoverage;
  return { ...counts, score: judged > 0 ? (100 * noticed) / judged : undefined };
}
