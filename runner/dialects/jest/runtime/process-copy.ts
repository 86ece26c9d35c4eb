// In Jest `process` is a copy. These are the effects of that which suites lean on.

import type { FileRun } from '../../../engine/file-run.js';
import { unpatched } from '../../../engine/unpatched.js';
import { isOfJsdom } from '../../../hosts/node/environments/lasting.js';
import { filesOnStack } from '../../../platform/caller.js';
import type { Callable } from './outsiders.js';

const { apply } = Reflect;
const RAISES_ERRORS = /^node:internal\/process\/(promises|execution)$/;

/** A test that emits such an event means it for its own handlers, and has not failed. */
function keepEmittedErrors({ userCode }: FileRun): void {
  const events: NodeJS.EventEmitter = process;
  const real = events.emit;
  const ours = [...events.listeners('uncaughtException'), ...events.listeners('unhandledRejection')];
  function emit(this: unknown, ...given: [string, ...unknown[]]): boolean {
    const name = given[0];
    if (name !== 'uncaughtException' && name !== 'unhandledRejection') return apply(real, this, given);
    const files = filesOnStack(emit, 30);
    const isReal = (file: string): boolean => RAISES_ERRORS.test(file) || isOfJsdom(file);
    if (unpatched(() => !userCode.nameOf(files[0] ?? '') || files.some(isReal))) return apply(real, this, given);
    const listeners = events.rawListeners(name).filter((listener) => !ours.includes(listener));
    for (const listener of listeners) apply(listener as Callable, this, given.slice(1));
    return listeners.length > 0;
  }
  events.emit = emit as never;
}

export function adaptProcess(run: FileRun): void {
  // A plain object keeps `undefined` and numbers as they are. Windows ignores the case of names.
  if (process.platform !== 'win32') process.env = { ...process.env };
  process.env.JEST_WORKER_ID = process.env.EVERYCHECK_WORKER ?? '1';
  keepEmittedErrors(run);
}
