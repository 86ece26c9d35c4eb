// The project's fast-check, which the host finds.
import type { FileRun } from '../file-run.js';
import { host } from '../host.js';
import { SafeWeakMap } from '../unpatched.js';

export interface RunParameters {
  endOnFailure?: boolean;
  seed: number;
  numRuns: number;
  path?: string;
}

export interface RunDetails {
  failed: boolean;
  numRuns: number;
  counterexamplePath: string | null;
}

/** The part that is used, which versions 3 and 4 have in common. */
export interface FastCheck {
  Arbitrary: abstract new () => object;
  PreconditionFailure: { new (interrupts: boolean): Error; isFailure(error: unknown): boolean };
  property(...parameters: unknown[]): unknown;
  asyncProperty(...parameters: unknown[]): unknown;
  check(property: unknown, parameters: RunParameters): RunDetails | Promise<RunDetails>;
  defaultReportMessage(details: RunDetails): string | undefined;
  readConfigureGlobal(): Partial<RunParameters> | undefined;
  hasCloneMethod(value: unknown): boolean;
  stringify(value: unknown): string;
}

const latest = new SafeWeakMap<FileRun, FastCheck>();

/** The instance of fast-check that made this arbitrary. */
export function fastCheckOf(run: FileRun, arbitrary: unknown): FastCheck {
  const known = latest.get(run);
  const library =
    known && arbitrary instanceof known.Arbitrary ? known : (host.findFastCheck(run.root.file, arbitrary) as FastCheck);
  latest.set(run, library);
  return library;
}
