import { choose } from '../discovery/choose.js';
import { discover } from '../discovery/discover.js';
import { readHistory } from '../discovery/history.js';
import { Pool } from '../pool/pool.js';
import type { Settings } from '../settings/settings.js';
import { type Round, runRound } from './round.js';
import { mayStartEarly, poolOptionsOf, runOptionsOf, wantsCoverage } from './run-options.js';

/** Runs a suite once, and gives the exit status. */
export async function runTests(settings: Settings, review?: Round['review']): Promise<number> {
  const options = runOptionsOf(settings);
  const all = discover(settings);
  const coverage = wantsCoverage(settings)
    ? (await import('../coverage/report.js')).createCoverage(settings)
    : undefined;
  const pool = new Pool({ ...options, coverageFolder: coverage?.folder }, poolOptionsOf(settings));
  if (mayStartEarly(settings)) pool.warm(all.length, all[0]?.project);
  const history = readHistory(settings.root);
  const choice = choose(all, settings, history);
  return (await runRound({ ...choice, settings, pool, history, review: coverage?.review ?? review })).status;
}
