// Mocha's options for how tests run, as our flags and as data for the worker.
import { UsageError } from '../../../../compiler/project/usage-error.js';
import type { FlagValues } from '../../../parent/config/flags.js';
import { INTERFACE_NAMES, type MochaOptions, milliseconds } from '../options.js';
import type { Configuration } from './configuration.js';
import type { Options } from './options.js';

/** By Mocha.prototype.grep and fgrep in lib/mocha.js. */
function grepOf(options: Options): MochaOptions['grep'] {
  const [grep, fixed] = [options.value('grep'), options.value('fgrep')];
  if (grep && fixed) throw new UsageError('Mocha\'s options "grep" and "fgrep" exclude each other');
  if (!grep && !fixed) return undefined;
  const [, pattern = String(grep), flags = ''] = /^\/(.+)\/([gimsuy]*)$/.exec(String(grep)) ?? [];
  const source = fixed ? String(fixed).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') : pattern;
  try {
    RegExp(source, flags);
  } catch (error) {
    throw new UsageError(`Mocha's option "grep" must be a regular expression: ${(error as Error).message}`);
  }
  return { source, flags, isInverted: options.isOn('invert') };
}

function interfaceOf(options: Options): NonNullable<MochaOptions['ui']> {
  const given = options.value('ui') ?? 'bdd';
  const ui = INTERFACE_NAMES.find((name) => name === given);
  if (ui) return ui;
  throw new UsageError(`Mocha's option "ui" must be ${INTERFACE_NAMES.join(' or ')}; "${given}" is not supported`);
}

/** Throws for what Mocha does not allow with `parallel`. With one job, it runs as if that were off. */
export function isParallel(options: Options): boolean {
  const excluded = options.isOn('parallel') && ['file', 'sort'].find((name) => options.isOn(name));
  if (excluded) throw new UsageError(`Mocha's options "parallel" and "${excluded}" exclude each other`);
  return options.isOn('parallel') && (options.number('jobs') ?? 2) > 1;
}

export function flagsOf(options: Options): FlagValues {
  const jobs = options.isOn('parallel') ? options.number('jobs') : undefined;
  return {
    globals: true,
    ...(jobs !== undefined && { jobs: Math.max(1, jobs) }),
    ...(options.isOn('dry-run') && { list: true }),
    ...(options.isOn('bail') && { bail: true }),
    ...(options.value('forbid-only') === false && { 'allow-only': true }),
  };
}

export function workerOptionsOf({ options, version }: Configuration): MochaOptions {
  const [major = 0, minor = 0, patch = 0] = version;
  return {
    ui: interfaceOf(options),
    timeout: options.number('timeout', milliseconds),
    retries: options.number('retries'),
    slow: options.number('slow', milliseconds),
    bails: options.isOn('bail'),
    grep: grepOf(options),
    isAsyncOnly: options.isOn('async-only'),
    isDelayed: options.isOn('delay'),
    dropsPendingWork: options.isOn('exit'),
    failsAffectedTests: options.isOn('fail-hook-affected-tests'),
    forbidsOnly: options.isOn('forbid-only') || isParallel(options),
    isParallel: isParallel(options),
    forbidsPending: options.isOn('forbid-pending'),
    allowedGlobals: options.isOn('check-leaks') ? options.list('global') : undefined,
    passesTimeoutDown: (major - 11 || minor - 7 || patch - 6) >= 0,
  };
}
