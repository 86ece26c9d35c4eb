// What the settings mean for the workers and the pool.

import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { nodeFlags, startsInspector } from '../../../compiler/project/node-flags.js';
import { resolveModule } from '../../../compiler/project/resolve.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { isCi } from '../../platform/ci.js';
import type { RunOptions } from '../../protocol/messages.js';
import { cacheFolderOf } from '../discovery/history.js';
import type { PoolOptions } from '../pool/pool.js';
import type { Settings } from '../settings/settings.js';

function resolveImports(specifiers: string[] | undefined, folder: string): string[] {
  const importer = join(folder, 'package.json');
  return (specifiers ?? []).map((specifier) => {
    const file =
      (specifier.startsWith('.') ? undefined : resolveModule(specifier, importer, 'import')) ??
      resolveModule(resolve(folder, specifier), importer, 'import');
    if (!file) throw new UsageError(`--import cannot find ${specifier}`);
    return file;
  });
}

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

export function wantsCoverage(settings: Settings): boolean {
  return (settings.coverage ?? settings['coverage-min'] !== undefined) && !settings.list;
}

export function runOptionsOf(settings: Settings): RunOptions {
  const { root, timeout, retries, level, list, verbose, release, globals, shuffle, stored, flags } = settings;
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
    forbidsOnly: isCi() && !settings['allow-only'],
    isCi: isCi(),
    updatesSnapshots: settings.update,
    imports: [...resolveImports(stored.import, root), ...resolveImports(flags.import, process.cwd())],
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

export function poolOptionsOf(settings: Settings): PoolOptions {
  const isBenchmarking = settings.command === 'bench';
  return {
    jobs: isBenchmarking || isDebugging(settings) ? 1 : (settings.jobs ?? availableParallelism()),
    bail: Number(settings.bail) || undefined,
    failsOnWarning: !!settings['fail-on-warn'],
  };
}
