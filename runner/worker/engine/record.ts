// Decides what a failed check or a thrown value means for the test that it belongs to.
import { CheckError } from '../../../src/failure/check-error.js';
import { formatPlace } from '../../../src/failure/place.js';
import { isTestSite, parseSite } from '../../../src/failure/site.js';
import { type Host, state } from '../../../src/failure/state.js';
import type { Entry } from './attempt.js';
import { session } from './file-run.js';
import { callerFrames, isTestCode, userFileName } from './frames.js';
import { currentScope, nearestTestEntry, type Scope } from './scope.js';
import { toFailure } from './to-failure.js';

const SKIP_CODE = 77;
const MOST_PASSES_LOGGED = 1000;

/** Unwinds a test whose outcome is already recorded, so catching it changes nothing. */
export class Unwind extends Error {
  override name = 'Unwind';
}

export function skipEntry(entry: Entry, reason: string): never {
  entry.skipReason ??= reason;
  entry.isStopped = true;
  throw new Unwind(`Skipped: ${reason}`);
}

function isFromTestCode({ file }: CheckError): boolean {
  const name = file && userFileName(file);
  return !!name && isTestCode(name);
}

/** Whether a thrown value is a way of ending a test, and no failure in itself. */
export function endsQuietly(entry: Entry, thrown: unknown): boolean {
  try {
    if (thrown instanceof Unwind || entry.isAbortEcho(thrown)) return true;
    if (!(thrown instanceof CheckError) || thrown.code !== SKIP_CODE || !isFromTestCode(thrown)) return false;
  } catch {
    // A revoked proxy was thrown.
    return false;
  }
  // Once a test has its result it is too late to skip, and the failed check stands.
  if (entry.isOver) return false;
  entry.skipReason ??= thrown.message;
  return true;
}

export function recordThrown({ entry, excused }: Scope, thrown: unknown): void {
  entry.isStopped = true;
  if (endsQuietly(entry, thrown)) return;
  if (excused) excused.count++;
  else entry.fail(toFailure(thrown));
}

function logPass(site: string | undefined): void {
  const entry = nearestTestEntry();
  if (entry.passesLogged++ >= MOST_PASSES_LOGGED) return;
  const frame = site ? undefined : callerFrames()[0];
  const [, file, line, column, source] = site ? parseSite(site) : [0, frame?.file, frame?.line, frame?.column, null];
  if (file && line && column) entry.send({ type: 'passed-check', id: entry.id, check: { file, line, column, source } });
}

const host: Host = {
  passed(site) {
    if (site !== undefined && !isTestSite(site)) return;
    session.passed++;
    if (session.options.verbose) logPass(site);
  },

  failed(site, build) {
    if (site === undefined ? !isFromTestCode(build()) : !isTestSite(site)) return false;
    const { entry, excused } = currentScope();
    const buildFailure = () => {
      if (endsQuietly(entry, build())) skipEntry(entry, build().message);
      return toFailure(build());
    };
    if (excused) {
      if (excused.count === 0) buildFailure();
      excused.count++;
    } else entry.add('error', site ?? formatPlace(build()), buildFailure);
    return true;
  },

  warned(error) {
    nearestTestEntry().add('warning', `warning ${formatPlace(error)}`, () => toFailure(error));
  },
};

/** Makes the verbs report to the runner. */
export function installHost(): void {
  state.host = host;
  state.busy = true;
}
