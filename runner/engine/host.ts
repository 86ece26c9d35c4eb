// The runner as `check` and the other verbs see it.
import { formatPlace } from '../../src/failure/place.js';
import { isTestSite, parseSite } from '../../src/failure/site.js';
import { type Host, sharedState } from '../../src/failure/state.js';
import type { Attempt } from './attempt.js';
import { currentRun, currentScope, nearestAttempt } from './current.js';
import type { UserCode } from './frames.js';
import { endsQuietly, isFromTestCode, recordFailure, skipAttempt } from './record.js';
import { failureAt, toFailure } from './to-failure.js';
import { unpatched } from './unpatched.js';

const MAX_PASSES_LOGGED = 1000;

function logPass(attempt: Attempt, site: string | undefined, userCode: UserCode): void {
  if (attempt.passesLogged++ >= MAX_PASSES_LOGGED) return;
  const frame = site ? undefined : userCode.callerFrames()[0];
  const [, file, line, column, source] = site ? parseSite(site) : [0, frame?.file, frame?.line, frame?.column, null];
  if (file && line && column)
    attempt.send({ type: 'passed-check', id: attempt.id, check: { file, line, column, source } });
}

const host: Host = {
  passed(site) {
    if (site !== undefined && !isTestSite(site)) return;
    const run = currentRun();
    const own = run.overlapping > 0 ? currentScope().attempt : undefined;
    (own?.overlaps && !own.isOver ? own : run.journal).passed++;
    if (run.options.verbose) unpatched(() => logPass(nearestAttempt(), site, run.userCode));
  },

  failed(site, build, code) {
    const scope = currentScope();
    const { run, attempt, excused } = scope;
    if (site === undefined ? !isFromTestCode(unpatched(build), run.userCode) : !isTestSite(site)) return false;
    const buildFailure = () => {
      if (run.options.isTerse && site !== undefined && code === 1) return failureAt(site);
      if (endsQuietly(scope, build())) skipAttempt(attempt, build().message);
      return toFailure(build(), run.userCode);
    };
    // A check that skips its test is not excused.
    if (excused?.count === 0) unpatched(buildFailure);
    recordFailure(scope, site ?? formatPlace(build()), buildFailure);
    return true;
  },

  warned(error) {
    nearestAttempt().add('warning', `warning ${formatPlace(error)}`, () => toFailure(error, currentRun().userCode));
  },
};

/** Makes the verbs report to the runner. */
export function installHost(): void {
  const state = sharedState();
  state.host = host;
  state.busy = true;
}
