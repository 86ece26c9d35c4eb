// What the reader of Mocha's configuration shares with Mocha's interface in the worker.
import type { CompilerOptions } from '../../../compiler/project/tsconfig.js';
import type { CommonJsManner } from '../../../compiler/transform/as-commonjs.js';

export const INTERFACE_NAMES = ['bdd', 'tdd', 'qunit', 'exports'] as const;

/** The options that have no flag of ours. */
export interface MochaOptions {
  ui?: (typeof INTERFACE_NAMES)[number];
  /** Of the root suite, unless the run sets its own. */
  timeout?: number | undefined;
  retries?: number | undefined;
  slow?: number | undefined;
  bails?: boolean;
  grep?: { source: string; flags: string; isInverted: boolean } | undefined;
  isAsyncOnly?: boolean;
  isDelayed?: boolean;
  /** `exit` */
  dropsPendingWork?: boolean;
  failsAffectedTests?: boolean;
  forbidsOnly?: boolean;
  forbidsPending?: boolean;
  /** With `check-leaks`: the globals that a test may add. A name may end in `*`. */
  allowedGlobals?: string[] | undefined;
  /** From Mocha 11.7.6, `timeout()` of a suite also changes the tests and suites that it has already. */
  passesTimeoutDown?: boolean;
  /** The last module of the option `require`. */
  lastRequired?: string | undefined;
  /** Global fixtures run in another process, as they do when Mocha is `parallel`. */
  hasFixturesElsewhere?: boolean;
  /** Set where a module such as ts-node or @babel/register would have compiled imports to `require`. */
  compiler?: CommonJsManner | undefined;
  /** Those that ts-node would use. They hold for every file, whichever tsconfig.json is nearest to it. */
  compilerOptions?: CompilerOptions | undefined;
  /** ts-node alone does not follow the `paths` of a tsconfig.json. */
  ignoresTsconfigPaths?: boolean | undefined;
  /** Nothing is loaded that could change how Node finds modules. */
  loadsPlainly?: boolean | undefined;
  isParallel?: boolean;
  /** The project's @babel/core, where our compiler cannot do its work, and a digest of its settings and packages. */
  babel?: { core: string; key: string } | undefined;
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Reads 2000, "2000", "2s" or "2 minutes". */
export function milliseconds(duration: number | string): number {
  if (typeof duration === 'number') return duration;
  const text = duration.replace(/milli\w*|msecs?/i, 'ms');
  const [, amount, unit = 'ms'] = /^(-?[\d.]+) *(ms|[smhd])?[a-z]*$/i.exec(text) ?? [];
  return amount === undefined ? Number(duration) : Number(amount) * (UNITS[unit.toLowerCase()] as number);
}
