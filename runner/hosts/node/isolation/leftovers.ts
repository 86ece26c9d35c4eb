// Timers and handles that were told not to keep the process alive, so that waiting does not reveal them.

import type { Socket } from 'node:net';
import type { Activity } from '../../../engine/activity.js';
import { callerOf } from '../../../platform/caller.js';
import { clearTimeout, nextTurn, setTimeout } from '../../../platform/originals.js';
import { isKeptForWorker } from './keep-for-worker.js';

const HANDLES = new Map([
  ['TCPSERVERWRAP', 'a server'],
  ['PIPESERVERWRAP', 'a server'],
  ['TCPWRAP', 'a socket'],
  ['UDPWRAP', 'a socket'],
  ['PROCESSWRAP', 'a child process'],
  ['FSEVENTWRAP', 'a file watcher'],
  ['STATWATCHER', 'a file watcher'],
  ['WORKER', 'a worker thread'],
]);

interface Handle {
  ref?(): unknown;
  hasRef?(): boolean | undefined;
  _destroyed?: boolean;
  _timerArgs?: unknown;
}

function symbolNamed(object: object, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(object).find(({ description }) => description === name);
}

/** An agent of `http`, and `fetch`, keep an idle connection for a later request, and do not mind losing it. */
function closeIfPooled(handle: Handle): void {
  const socket: Socket | undefined = Reflect.get(handle, symbolNamed(handle, 'owner_symbol') ?? '');
  if (socket && (socket.listenerCount?.('agentRemove') > 0 || symbolNamed(socket, 'no ref'))) socket.destroy();
}

function isOpen(handle: Handle): boolean {
  // Only an open handle can be referenced again. It is about to be closed, or its worker to end.
  handle.ref?.();
  return !!handle.hasRef?.();
}

export class Leftovers {
  private timers: Handle[] = [];
  private handles: [type: string, handle: Handle][] = [];

  /** `isLasting` accepts the files of code that outlives a test file, and whose timers may too. */
  constructor(activity: Activity, isLasting: (file: string) => boolean) {
    const sample = setTimeout(() => undefined);
    clearTimeout(sample);
    const prototype: { unref(): unknown } = Object.getPrototypeOf(sample);
    const { unref: unreference } = prototype;
    const addTimer = this.addTimer.bind(this);
    prototype.unref = function unref(): unknown {
      if (!isLasting(callerOf(unref))) addTimer(this as Handle);
      return unreference.call(this);
    };
    activity.observer = (type, resource: Handle) => {
      if (isKeptForWorker()) return;
      if (HANDLES.has(type)) this.handles.push([type, resource]);
      // Those of `timers/promises` are born unreferenced, as are Node's own, which have no arguments and do no harm.
      else if (type === 'Timeout' && resource._timerArgs && !resource.hasRef?.()) addTimer(resource);
    };
  }

  private addTimer(timer: Handle): void {
    if (this.timers.length % 1000 === 999) this.timers = this.timers.filter(({ _destroyed }) => !_destroyed);
    this.timers.push(timer);
  }

  /** Lets the handles that `work` opens stay open. */
  excuse<Result>(work: () => Result): Result {
    const { length } = this.handles;
    try {
      return work();
    } finally {
      this.handles.length = length;
    }
  }

  /** Ends what can be ended without running a test's code. Says what is left. */
  async clear(): Promise<string | undefined> {
    for (const timer of this.timers.splice(0)) clearTimeout(timer as NodeJS.Timeout);
    const open = this.handles.splice(0).filter(([, handle]) => isOpen(handle));
    if (open.length === 0) return undefined;
    for (const [, handle] of open) closeIfPooled(handle);
    // A handle is closed at the end of a turn.
    await nextTurn();
    await nextTurn();
    const [type] = open.find(([, handle]) => isOpen(handle)) ?? [];
    return type && `left ${HANDLES.get(type)} open`;
  }
}
