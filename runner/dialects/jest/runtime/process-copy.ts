// In Jest `process` is a copy (jest-util/src/createProcessObject.ts). These are the effects that suites rely on.

import { deserialize } from 'node:v8';
import { noteVariableRead } from '../../../../compiler/project/read-text.js';
import { type FileRun, unpatched } from '../../../engine/index.js';
import { isOfJsdom } from '../../../hosts/node/environments/lasting.js';
import { filesOnStack } from '../../../platform/caller.js';
import { SETUP_GLOBALS } from '../options.js';
import type { Callable } from './callers.js';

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
  const { [SETUP_GLOBALS]: globals, ...env } = process.env;
  noteVariableRead(SETUP_GLOBALS);
  if (globals) Object.assign(globalThis, deserialize(Buffer.from(globals, 'base64')));
  // A copy makes text of its values too, but has no effect on the time zone. Windows ignores the case of names.
  if (process.platform !== 'win32')
    process.env = new Proxy(env, { set: (target, name, value) => Reflect.set(target, name, `${value}`) });
  process.env.JEST_WORKER_ID = process.env.EVERYCHECK_WORKER ?? '1';
  keepEmittedErrors(run);
}
