// Finds the project's fast-check. Its ES and CommonJS builds are two instances, each with its own configuration.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { FileRun } from '../file-run.js';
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

function load({ assignment, name }: FileRun, arbitrary: unknown): FastCheck {
  const require = createRequire(assignment.file);
  let manifest: string;
  try {
    manifest = require.resolve('fast-check/package.json');
  } catch {
    throw new Error(`forAll needs fast-check 3 or 4, which ${name} cannot find: npm install --save-dev fast-check`);
  }
  const forRequire = require.resolve('fast-check');
  const forImport: unknown = require(manifest).exports?.['.']?.import?.default;
  const builds = typeof forImport === 'string' ? [join(dirname(manifest), forImport), forRequire] : [forRequire];
  // The build that the file has already loaded costs nothing.
  if (require.cache[forRequire]) builds.reverse();
  const own = builds.find((build) => arbitrary instanceof require(build).Arbitrary);
  // Arbitraries of another copy, such as a library of them may bring, run on this one too.
  return require(own ?? forRequire);
}

/** The instance of fast-check that made this arbitrary. */
export function fastCheckOf(run: FileRun, arbitrary: unknown): FastCheck {
  const known = latest.get(run);
  const library = known && arbitrary instanceof known.Arbitrary ? known : load(run, arbitrary);
  latest.set(run, library);
  return library;
}
