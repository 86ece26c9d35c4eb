// Timers and handles that were told not to keep the process alive, so that waiting does not reveal them.

import { callerOf } from '../../../platform/caller.js';
import { type Handle, pooledSocketOf, sampleTimer, type Timer } from '../../../platform/node-internals.js';
import { clearTimeout, nextTurn } from '../../../platform/originals.js';
import { isKeptForWorker } from './keep-for-worker.js';

/** What to call a handle, by the type that an async hook gives it. */
const HANDLE_NAMES: Record<string, string> = {
  TCPSERVERWRAP: 'a server',
  PIPESERVERWRAP: 'a server',
  TCPWRAP: 'a socket',
  UDPWRAP: 'a socket',
  PIPEWRAP: 'a pipe',
  PROCESSWRAP: 'a child process',
  FSEVENTWRAP: 'a file watcher',
  STATWATCHER: 'a file watcher',
  WORKER: 'a worker thread',
};

/** Tells `observer` of each timer, handle and request as it is made. */
export interface ResourceSource {
  observer: ((type: string, resource: object) => void) | undefined;
}

function isOpen(handle: Handle): boolean {
  // Only an open handle can be referenced again. It is about to be closed, or its worker to end.
  handle.ref();
  return !!handle.hasRef();
}

/** Closes a handle whose closing nobody outside the file can notice. */
function closeIfPrivate(type: string, handle: Handle): void {
  if (type === 'MESSAGEPORT') handle.close?.();
  else pooledSocketOf(handle)?.destroy();
}

export class Leftovers {
  private timers: Timer[] = [];
  private handles: [type: string, handle: Handle][] = [];

  /** `isLasting` accepts the files of code that outlives a test file, and whose timers may too. */
  constructor(resources: ResourceSource, isLasting: (file: string) => boolean) {
    const prototype: { unref(): unknown } = Object.getPrototypeOf(sampleTimer());
    const { unref: unreference } = prototype;
    const addTimer = this.addTimer.bind(this);
    prototype.unref = function unref(): unknown {
      if (!isKeptForWorker() && !isLasting(callerOf(unref))) addTimer(this as Timer);
      return unreference.call(this);
    };
    resources.observer = (type, resource) => {
      if (isKeptForWorker()) return;
      if (type === 'Timeout') this.noteTimer(resource as Timer);
      else if ('hasRef' in resource) this.handles[this.handles.length] = [type, resource as Handle];
    };
  }

  /** Those of `timers/promises` may be born unreferenced. So are Node's own, which neither repeat nor have arguments. */
  private noteTimer(timer: Timer): void {
    if ((timer._timerArgs || timer._repeat) && !timer.hasRef()) this.addTimer(timer);
  }

  private addTimer(timer: Timer): void {
    if (this.timers.length % 1000 === 999) this.timers = this.timers.filter(({ _destroyed }) => !_destroyed);
    this.timers[this.timers.length] = timer;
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

  private clearTimers(): void {
    for (const timer of this.timers.splice(0)) clearTimeout(timer);
  }

  /** Ends what can be ended, and says what is left. `afterClosing` is called if a file's listeners may have run. */
  async clear(afterClosing: () => string | undefined): Promise<string | undefined> {
    this.clearTimers();
    const open = this.handles.splice(0).filter(([, handle]) => isOpen(handle));
    if (open.length === 0) return undefined;
    for (const [type, handle] of open) closeIfPrivate(type, handle);
    // A handle is closed at the end of a turn.
    await nextTurn();
    await nextTurn();
    this.clearTimers();
    const [type] = open.find(([, handle]) => isOpen(handle)) ?? [];
    return type ? `left ${HANDLE_NAMES[type] ?? `a handle of type ${type}`} open` : afterClosing();
  }
}
