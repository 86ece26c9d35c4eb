// What a run came to, in a form that any runner's report can be put in.

export type Status = 'passed' | 'failed' | 'skipped';

export const COLUMNS = ['statements', 'branches', 'functions', 'lines'] as const;
export type CoverageTotals = Record<(typeof COLUMNS)[number], { covered: number; total: number }>;

export interface TestOutcome {
  /** An absolute path. */
  file: string;
  /** The titles of its groups and its own, joined by ` > `. */
  name: string;
  status: Status;
}

export interface Outcome {
  isPassing: boolean;
  tests: TestOutcome[];
  /** The failures that are no test's, such as a hook's. Some runners do not say which file one came from. */
  otherFailures: { file?: string | undefined; text: string }[];
  coverage?: CoverageTotals | undefined;
  missedThresholds: string[];
  ms: number;
}

/** The outcome of several runs, one after another. */
export function joinOutcomes(outcomes: Outcome[]): Outcome {
  return {
    isPassing: outcomes.every(({ isPassing }) => isPassing),
    tests: outcomes.flatMap(({ tests }) => tests),
    otherFailures: outcomes.flatMap(({ otherFailures }) => otherFailures),
    coverage: outcomes.length === 1 ? outcomes[0]?.coverage : undefined,
    missedThresholds: outcomes.flatMap(({ missedThresholds }) => missedThresholds),
    ms: outcomes.reduce((sum, { ms }) => sum + ms, 0),
  };
}
