import type { Settings } from '../../parent/config/settings.js';
import { choose } from '../../parent/plan/choose.js';
import { discover } from '../../parent/plan/discover.js';
import { readHistory } from '../../parent/plan/history.js';
import { Pool } from '../../parent/schedule/pool.js';
import { type Round, runRound } from './run-once.js';
import { mayStartEarly, poolOptionsOf, runOptionsOf, wantsCoverage } from './run-options.js';

/** Runs a suite once, and gives the exit status. */
export async function runTests(settings: Settings, review?: Round['review']): Promise<number> {
  const options = runOptionsOf(settings);
  const all = discover(settings);
  const coverage = wantsCoverage(settings)
    ? (await import('../../parent/coverage/report.js')).createCoverage(settings)
    : undefined;
  const pool = new Pool({ ...options, coverageFolder: coverage?.folder }, poolOptionsOf(settings));
  if (mayStartEarly(settings)) pool.warm(all.length, all[0]?.project);
  const history = readHistory(settings.root);
  const choice = choose(all, settings, history);
  return (await runRound({ ...choice, settings, pool, history, review: coverage?.review ?? review })).status;
}
