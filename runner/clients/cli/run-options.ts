// What the settings mean for the workers and the pool.

import { availableParallelism } from 'node:os';
import { nodeFlags, startsInspector } from '../../../compiler/project/node-flags.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { globalSetupsOf, importsOf } from '../../parent/config/set-up-files.js';
import type { Settings } from '../../parent/config/settings.js';
import { cacheFolderOf } from '../../parent/plan/history.js';
import type { PoolOptions } from '../../parent/schedule/pool.js';
import type { Terms } from '../../parent/schedule/queue.js';
import type { Launch } from '../../parent/schedule/worker-process.js';
import { isCi } from '../../platform/ci.js';
import type { RunOptions } from '../../protocol/messages.js';

function verifyPattern(pattern: string | undefined): string | undefined {
  try {
    return pattern && new RegExp(pattern) && pattern;
  } catch (error) {
    throw new UsageError(`--grep takes a regular expression: ${(error as Error).message}`);
  }
}

/** Whether a debugger is wanted, or is attached to every Node process, as editors do it. */
function isDebugging(settings: Settings): boolean {
  return !!settings['inspect-brk'] || !!process.env.VSCODE_INSPECTOR_OPTIONS || nodeFlags().some(startsInspector);
}

/** Whether workers may start ahead of the run. What is prepared for the tests must be there before any worker is. */
export function mayStartEarly(settings: Settings): boolean {
  const all = [settings, ...(settings.workspace?.projects ?? []).map((project) => project.settings)];
  return all.every((own) => globalSetupsOf(own).length === 0) && !settings['on-start'] && !isDebugging(settings);
}

export function wantsCoverage(settings: Settings): boolean {
  return (settings.coverage ?? settings['coverage-min'] !== undefined) && !settings.list;
}

export function runOptionsOf(settings: Settings): RunOptions {
  const { root, timeout, retries, level, list, verbose, release, globals, shuffle, imported } = settings;
  return {
    root,
    timeout,
    retries,
    level,
    list,
    verbose,
    release,
    globals,
    shared: settings.share,
    environment: settings.environment,
    grep: verifyPattern(settings.grep),
    seed: shuffle === true ? Math.floor(Math.random() * 1e6) : shuffle === false ? undefined : shuffle,
    propertySeed: settings.seed,
    forbidsOnly: isCi() && !settings['allow-only'],
    isCi: settings.ci ?? isCi(),
    updatesSnapshots: settings.update,
    imports: importsOf(settings),
    dialect: imported && { name: imported.dialect, options: imported.options },
    cacheFolder: settings['no-cache'] ? undefined : cacheFolderOf(root),
    isMeasured: wantsCoverage(settings) || !!process.env.NODE_V8_COVERAGE,
    isDebugging: isDebugging(settings),
    breaksAtStart: settings['inspect-brk'] || process.execArgv.some(startsInspector),
    isBenchmarking: settings.command === 'bench',
    // What V8 has learnt from one file's benchmarks would tilt the next one's.
    isolatesProcess: settings.command === 'bench' || settings.isolate === 'process',
    isWatching: settings.watch,
  };
}

function launchOf({ imported }: Settings): Launch {
  return {
    env: imported?.env ? { ...process.env, ...imported.env } : process.env,
    nodeFlags: imported?.nodeFlags ?? [],
  };
}

function termsOfProjects({ workspace }: Settings): Map<string, Terms> | undefined {
  const rooms = new Map<object, Terms['room']>();
  const entries = workspace?.projects.map(({ name, folder, settings, retreatFor }): [string, Terms] => {
    const { root, seed, cacheFolder, ...options } = runOptionsOf(settings);
    const room = rooms.get(settings.imported ?? settings) ?? { workers: settings.jobs ?? Number.POSITIVE_INFINITY };
    rooms.set(settings.imported ?? settings, room);
    const launch = { ...launchOf(settings), folder };
    return [
      name,
      { options: { ...options, folder }, launch, room, retreatFor, failsOnWarning: !!settings['fail-on-warn'] },
    ];
  });
  return entries && new Map(entries);
}

export function poolOptionsOf(settings: Settings): PoolOptions {
  const isBenchmarking = settings.command === 'bench';
  return {
    jobs: isBenchmarking || isDebugging(settings) ? 1 : (settings.jobs ?? availableParallelism()),
    bail: Number(settings.bail) || undefined,
    failsOnWarning: !!settings['fail-on-warn'],
    launch: launchOf(settings),
    projects: termsOfProjects(settings),
  };
}
