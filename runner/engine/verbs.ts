// Receives the results of `check`, `ensure` and `assert` (the "verbs"), and records them on the running test.
import { formatPlace } from '../../src/failure/place.js';
import { isTestSite, parseSite } from '../../src/failure/site.js';
import { type Host, sharedState } from '../../src/failure/state.js';
import { objectionTo } from '../../src/objections.js';
import type { Attempt } from './attempt.js';
import { currentRun, currentScope, nearestAttempt } from './current.js';
import { importerOf, type UserCode } from './frames.js';
import { endsQuietly, failureOf, isFromTestCode, recordFailure, skipAttempt } from './record.js';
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

function isCalledFromTestCode(userCode: UserCode): boolean {
  const name = userCode.nameOf(importerOf(''));
  return !!name && userCode.isTestCode(name);
}

export const verbs: Required<Host> = {
  passed(site) {
    if (site !== undefined && !isTestSite(site)) return;
    const run = currentRun();
    // A dependency's checks have no site, and must not stand in for those of the test.
    if (site === undefined && run.options.isStrict && !unpatched(() => isCalledFromTestCode(run.userCode))) return;
    const trial = run.polls > 0 ? currentScope().trial : undefined;
    if (trial?.passed !== undefined && !trial.isOver) return void trial.passed++;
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
      return failureOf(scope, build());
    };
    // A check that skips its test is not excused.
    if (excused?.count === 0) unpatched(buildFailure);
    recordFailure(scope, site ?? formatPlace(build()), buildFailure, build);
    return true;
  },

  warned(error) {
    nearestAttempt().add('warning', `warning ${formatPlace(error)}`, () => toFailure(error, currentRun().userCode));
  },

  expects: (warning) => currentScope().takeWarning?.(warning) ?? false,

  objection(kind, value, site) {
    const { options, userCode } = currentRun();
    if (site !== undefined && !isTestSite(site)) return undefined;
    // Without --strict only a function is objected to, and most calls should not pay for `unpatched`.
    if (!options.isStrict && typeof value !== 'function') return undefined;
    return unpatched(() => {
      const text = objectionTo(kind, value, !!options.isStrict);
      return text && (site !== undefined || isCalledFromTestCode(userCode)) ? text : undefined;
    });
  },
};

/** Makes the verbs report to the runner. */
export function connectVerbs(): void {
  const state = sharedState();
  state.host = verbs;
  state.busy = true;
}
