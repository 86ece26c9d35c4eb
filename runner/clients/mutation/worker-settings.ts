// What a worker of `mutate` is started with: the project's settings, in its sandbox and as mutants need them.
import type { WorkerSettings } from '../../api.js';
import type { Sandbox } from './sandbox/sandbox.js';

/** Node refuses a flag that its V8 lacks, and later versions have not been tried. */
const NEWEST_V8 = 14;

/** Such a worker lives for thousands of runs, beside others that keep every core busy. */
const V8_FLAGS = [
  // V8 would keep every script that it has compiled, and let garbage grow to several times what is live.
  '--no-compilation-cache',
  '--heap-growing-percent=30',
  '--max-semi-space-size=8',
  // With no idle core, a helping thread costs time, and holds memory of its own.
  '--single-threaded-gc',
  '--v8-pool-size=1',
];

export function inSandbox({ options, launch }: WorkerSettings, { relocate, layout }: Sandbox): WorkerSettings {
  const { temporary, cache, original } = layout;
  const env = { TMPDIR: temporary, TMP: temporary, TEMP: temporary, EVERYCHECK_ORIGINAL_ROOT: original };
  return {
    launch: {
      ...relocate(launch),
      env: { ...relocate(launch.env), ...env },
      tuning: Number.parseInt(process.versions.v8, 10) <= NEWEST_V8 ? V8_FLAGS : [],
    },
    options: {
      ...relocate(options),
      grep: options.grep,
      // A mutant may have removed the folder that the worker is in, so it enters this one before each file.
      folder: relocate(options.folder ?? launch.folder),
      // Compiled code holds the path of its file, so the project's cache would be of no use, and would be overwritten.
      cacheFolder: options.cacheFolder && cache,
      // Every run must try the inputs that showed what it reaches, and none that broke another mutant.
      propertySeed: options.propertySeed ?? 1,
      // The flag asks for the killed mutants here, and not for every check that passes.
      verbose: false,
      list: false,
      showsOutput: false,
      isMeasured: false,
      listsLoadedFiles: false,
      updatesSnapshots: false,
    },
  };
}
