import { globalSetupsOf } from '../../parent/config/set-up-files.js';
import type { Settings } from '../../parent/config/settings.js';
import { GlobalSetups, setupLimitOf } from '../../parent/global-setup/global-setups.js';
import type { FileOutcome } from '../../parent/results/tally.js';
import type { Observer, Pool } from '../../parent/schedule/pool.js';
import type { Assignment } from '../../protocol/messages.js';

/** SIGBREAK is Ctrl-Break on Windows. Elsewhere it can be listened for, and never comes. */
export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

interface Run {
  settings: Settings;
  pool: Pool;
}

type Launcher = Pick<Pool, 'runOptions' | 'termsOf'>;

const limitOf = (settings: Settings, pool: Launcher): number =>
  pool.runOptions.isDebugging ? 0 : setupLimitOf(settings);

/** Runs the global set-ups: the root's, and then those of each project. Gives the files that may now run. */
export async function prepare(
  assignments: Assignment[],
  { settings, pool }: { settings: Settings; pool: Launcher },
  setups: GlobalSetups,
): Promise<Assignment[]> {
  const common = globalSetupsOf(settings);
  const before = pool.termsOf().launch;
  const after = assignments.length > 0 && (await setups.setUp(common, before));
  if (!after) return [];
  pool.termsOf().launch = after;
  const changes = (after.env === before.env ? [] : Object.keys({ ...before.env, ...after.env }))
    .filter((key) => before.env[key] !== after.env[key])
    .map((key) => [key, after.env[key]]);
  const done = new Set(common.map(({ steps }) => JSON.stringify(steps)));
  let ready = assignments;
  for (const { name, settings: own } of settings.workspace?.projects ?? []) {
    if (!assignments.some(({ project }) => project === name)) continue;
    const terms = pool.termsOf(name);
    const env = changes.length > 0 ? { ...terms.launch.env, ...Object.fromEntries(changes) } : terms.launch.env;
    const rest = globalSetupsOf(own)
      .filter(({ steps }) => !done.has(JSON.stringify(steps)))
      .map((setup) => ({ ...setup, name: `${name}: ${setup.name}` }));
    const launch = await setups.setUp(rest, { ...terms.launch, env }, limitOf(own, pool));
    if (launch) terms.launch = launch;
    else ready = ready.filter(({ project }) => project !== name);
  }
  return ready;
}

/** Runs files between the global set-ups and their teardowns, until they are done or a signal comes. */
export async function runFiles(
  assignments: Assignment[],
  run: Run,
  observer: Observer,
  keepsOffStdout: boolean,
): Promise<{ outcomes: FileOutcome[]; unstarted: Assignment[]; unprepared: Assignment[] }> {
  const { settings, pool } = run;
  const setups = new GlobalSetups(limitOf(settings, pool), keepsOffStdout);
  const interrupt = (signal: NodeJS.Signals): void => {
    pool.interrupt(signal);
    setups.interrupt(signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  let result = { outcomes: [] as FileOutcome[], unstarted: [] as Assignment[] };
  let ready = new Set<Assignment>();
  try {
    ready = new Set(await prepare(assignments, run, setups));
    result = await pool.run([...ready], observer);
  } finally {
    await setups.tearDown();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  const unprepared = assignments.filter((assignment) => !ready.has(assignment));
  const unstarted = [...unprepared, ...result.unstarted];
  return { outcomes: [...result.outcomes, ...setups.outcomes], unstarted, unprepared };
}
