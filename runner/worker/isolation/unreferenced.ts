// Timers and handles that were told not to keep the process alive, so that waiting does not reveal them.

import { clearTimeout, setTimeout } from '../../platform/originals.js';
import type { Activity } from '../engine/activity.js';

const HANDLES = new Set([
  'TCPSERVERWRAP',
  'PIPESERVERWRAP',
  'UDPWRAP',
  'PROCESSWRAP',
  'FSEVENTWRAP',
  'STATWATCHER',
  'WORKER',
]);

interface Handle {
  ref?(): unknown;
  hasRef?(): boolean | undefined;
  _destroyed?: boolean;
  _timerArgs?: unknown;
}

let timers: Handle[] = [];
let handles: Handle[] = [];

function addTimer(timer: Handle): void {
  if (timers.length % 1000 === 999) timers = timers.filter(({ _destroyed }) => !_destroyed);
  timers.push(timer);
}

export function trackUnreferenced(activity: Activity): void {
  const sample = setTimeout(() => undefined);
  clearTimeout(sample);
  const prototype: { unref(): unknown } = Object.getPrototypeOf(sample);
  const { unref } = prototype;
  prototype.unref = function () {
    addTimer(this as Handle);
    return unref.call(this);
  };
  activity.observer = (type, resource: Handle) => {
    if (HANDLES.has(type)) handles.push(resource);
    // Those of `timers/promises` are born unreferenced, as are Node's own, which have no arguments and do no harm.
    else if (type === 'Timeout' && resource._timerArgs && !resource.hasRef?.()) addTimer(resource);
  };
}

function isOpen(handle: Handle): boolean {
  // Only an open handle can be referenced again. A worker that has one is about to end.
  handle.ref?.();
  return !!handle.hasRef?.();
}

/** Whether any is left, of those made since the last call. */
export function hasUnreferenced(): boolean {
  const isLeft = timers.some(({ _destroyed }) => !_destroyed) || handles.some(isOpen);
  timers = [];
  handles = [];
  return isLeft;
}
