import type { Assignment } from '../../protocol/messages.js';
import { GlobalSetups, setupLimitOf } from '../global-setup/global-setups.js';
import type { Observer, Pool } from '../pool/pool.js';
import type { FileOutcome } from '../results/tally.js';
import { globalSetupsOf } from '../settings/set-up-files.js';
import type { Settings } from '../settings/settings.js';

/** SIGBREAK is Ctrl-Break on Windows. Elsewhere it can be listened for, and never comes. */
export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

/** Runs files between the global set-ups and their teardowns, until they are done or a signal comes. */
export async function runFiles(
  assignments: Assignment[],
  { settings, pool }: { settings: Settings; pool: Pool },
  observer: Observer,
  keepsOffStdout: boolean,
): Promise<{ outcomes: FileOutcome[]; unstarted: Assignment[] }> {
  const setups = new GlobalSetups(pool.runOptions.isDebugging ? 0 : setupLimitOf(settings), keepsOffStdout);
  const interrupt = (signal: NodeJS.Signals): void => {
    pool.interrupt(signal);
    setups.interrupt(signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  let result = { outcomes: [] as FileOutcome[], unstarted: assignments };
  try {
    const launch = await setups.setUp(assignments.length > 0 ? globalSetupsOf(settings) : [], pool.launch);
    if (launch) {
      pool.launch = launch;
      result = await pool.run(assignments, observer);
    }
  } finally {
    await setups.tearDown();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  return { ...result, outcomes: [...result.outcomes, ...setups.outcomes] };
}
