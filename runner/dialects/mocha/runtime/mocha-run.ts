// What Mocha's Runner would hold, for one assignment.
import { type FileRun, type Rules, SafeWeakMap } from '../../../engine/index.js';
import type { MochaOptions } from '../options.js';

export interface MochaRun {
  readonly run: FileRun;
  readonly options: MochaOptions;
  readonly rules: Rules;
  /** A test that is defined after the root's `before` hooks is never run, and nor is a suite after the last test. */
  stage: 'loading' | 'root hooks' | 'tests' | 'ended';
  hasFailure: boolean;
  /** Ends the test or hook that is waiting with an error. */
  interrupt: ((error: unknown) => void) | undefined;
  /** With `check-leaks`: the globals that are there already, or have been reported. */
  knownGlobals: Set<string> | undefined;
  /** Mocha's global teardown, where it runs in this process. */
  tearDown: (() => Promise<void>) | undefined;
}

export const mochaRuns = new SafeWeakMap<FileRun, MochaRun>();

/** The error for what an option does not allow. */
export function forbidden(what: string, option: string): Error {
  return new Error(`${what}, which Mocha's option "${option}" forbids.`);
}

const { keys } = Object;

export function rememberGlobals(mocha: MochaRun): void {
  if (mocha.options.allowedGlobals) mocha.knownGlobals = new Set(keys(globalThis));
}

/** With `check-leaks`, an error for the globals that are new. By filterLeaks in Mocha's lib/runner.js. */
export function findLeaks({ options, knownGlobals }: MochaRun, alsoAllowed: string[] = []): Error | undefined {
  if (!knownGlobals) return undefined;
  const allowed = [...(options.allowedGlobals ?? []), ...alsoAllowed];
  const isAllowed = (key: string): boolean =>
    /^(\d|mocha-)/.test(key) ||
    allowed.some((name) => (name.includes('*') ? key.startsWith(name.split('*')[0] as string) : key === name));
  const leaks = keys(globalThis).filter((key) => !knownGlobals.has(key) && !isAllowed(key));
  for (const key of leaks) knownGlobals.add(key);
  return leaks.length > 0 ? forbidden(`It left the global ${leaks.join(', ')}`, 'check-leaks') : undefined;
}
