// What the reader of Mocha's configuration shares with Mocha's interface in the worker.

/** The options that have no flag of ours. */
export interface MochaOptions {
  ui?: 'bdd' | 'tdd';
  /** For Mocha's tests alone, where the run sets none. */
  defaultTimeout?: number | undefined;
  isAsyncOnly?: boolean;
  forbidsOnly?: boolean;
  forbidsPending?: boolean;
  /** With `check-leaks`: the globals that a test may add. A name may end in `*`. */
  allowedGlobals?: string[] | undefined;
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

/** Reads 2000, "2000" or "2s". */
export function milliseconds(duration: number | string): number {
  const [, amount, unit = 'ms'] = /^([\d.]+)\s*(ms|s|m|h)?/.exec(String(duration).replace(/milli\w*/, 'ms')) ?? [];
  return amount === undefined ? Number(duration) : Number(amount) * (UNITS[unit] as number);
}
