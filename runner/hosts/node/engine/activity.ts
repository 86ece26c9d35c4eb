import { createHook } from 'node:async_hooks';
import type { Activity, PendingTimer } from '../../../engine/activity.js';
import { append, unpatched } from '../../../engine/unpatched.js';
import { clearTimeout, NativePromise, nextTurn, setImmediate, setTimeout } from '../../../platform/originals.js';

const { getActiveResourcesInfo } = process;
const listenerCount = process.listenerCount.bind(process);

const RESOURCE_NAMES: Record<string, string> = {
  Timeout: 'a timer',
  Immediate: 'a timer',
  TCPServerWrap: 'a listening server',
  TCPSocketWrap: 'a socket',
  ProcessWrap: 'a child process',
  MessagePort: 'a message port',
  FSEventWrap: 'a file watcher',
};

/** The handle of a message port or a thread. */
interface Handle {
  hasRef?(): boolean;
  unref?(): void;
}

/** Node's timer, with the fields that say when it is due. */
type Timer = NodeJS.Timeout & { _destroyed: boolean; _repeat: unknown; _idleStart: number; _idleTimeout: number };

const dueTimeOf = ({ _idleStart, _idleTimeout }: Timer): number => _idleStart + _idleTimeout;
const holdsProcess = (timer: Timer): boolean => !timer._destroyed && timer.hasRef();

/** Timers have a clock of their own. */
function timersNow(): number {
  const sample = setTimeout(() => undefined) as Timer;
  clearTimeout(sample);
  return sample._idleStart;
}

/** Knows whether the process has work pending, and waits for it only then. */
export class NodeActivity implements Activity {
  timersSet = 0;
  /** Is told of each timer, handle and request as it is made. */
  observer: ((type: string, resource: object) => void) | undefined;
  private tracksTimers = false;
  /** Whether anything was started that may outlast a turn of the event loop without being listed as active. */
  private mayBeBusy = true;
  private timers: Timer[] = [];
  private readonly ports: Handle[] = [];
  private threads: Handle[] = [];
  private usesWebAssembly = false;
  private onIdle: (() => void) | undefined;

  /** `rescue` is asked first when the event loop has nothing left, and returns whether it made new work. */
  watch(rescue: () => boolean): void {
    const init = (_: number, type: string, __: number, resource: object): void => {
      if (type === 'PROMISE' || type === 'Immediate' || type === 'TickObject') return;
      this.observer?.(type, resource);
      if (type === 'Timeout') this.noteTimer(resource as Timer);
      else this.mayBeBusy = true;
      if (type === 'MESSAGEPORT') append(this.ports, resource);
      if (type === 'WORKER') append(this.threads, resource);
    };
    // Newer versions of Node can leave promises out, which spares them the cost of the hook.
    createHook({ init, trackPromises: false } as never).enable();
    // V8 compiles it on other threads, which no hook sees.
    let webAssembly: unknown = Reflect.get(globalThis, 'WebAssembly');
    Object.defineProperty(globalThis, 'WebAssembly', {
      configurable: true,
      get: () => {
        this.usesWebAssembly = true;
        return webAssembly;
      },
      set(value) {
        webAssembly = value;
      },
    });
    process.on('beforeExit', () => {
      // Scheduling something keeps the process alive for what follows.
      if (rescue()) setImmediate(() => undefined);
      else if (this.onIdle) setImmediate(this.onIdle);
      this.onIdle = undefined;
    });
  }

  trackTimers(): void {
    this.tracksTimers = true;
  }

  private noteTimer(timer: Timer): void {
    this.timersSet++;
    if (!this.tracksTimers) return;
    if (this.timersSet % 1000 === 0) this.timers = unpatched(() => this.timers.filter(({ _destroyed }) => !_destroyed));
    append(this.timers, timer);
  }

  countTimers(): number {
    let count = 0;
    const types = getActiveResourcesInfo();
    for (let index = 0; index < types.length; index++) if (types[index] === 'Timeout') count++;
    return count;
  }

  describePending(): string[] {
    return [...new Set(getActiveResourcesInfo().flatMap((type) => RESOURCE_NAMES[type] ?? []))];
  }

  /** With no thread left to write to them, open ports such as a BroadcastChannel's are no pending work. */
  releasePorts(): void {
    const { ports, threads } = this;
    if (ports.length === 0) return;
    unpatched(() => {
      this.threads = threads.filter((thread) => thread.hasRef?.());
      if (this.threads.length === 0) for (const port of ports.splice(0)) port.unref?.();
    });
  }

  dropTimers(ms: number): boolean {
    const { timers } = this;
    if (timers.length === 0) return false;
    const latest = timersNow() + ms;
    this.timers = [];
    let wasEndless = false;
    for (let index = 0; index < timers.length; index++) {
      const timer = timers[index] as Timer;
      if (!holdsProcess(timer)) continue;
      wasEndless ||= !!timer._repeat;
      if (timer._repeat || dueTimeOf(timer) > latest) clearTimeout(timer);
    }
    return wasEndless;
  }

  countTimersBeyond(ms: number): number {
    const latest = timersNow() + ms;
    return unpatched(() => this.timers.filter((timer) => holdsProcess(timer) && dueTimeOf(timer) > latest).length);
  }

  listTimers(): PendingTimer[] {
    const now = timersNow();
    const describe = (timer: Timer): PendingTimer => ({
      dueInMs: dueTimeOf(timer) - now,
      repeats: !!timer._repeat,
      holdsProcess: timer.hasRef(),
    });
    return unpatched(() => this.timers.filter(({ _destroyed }) => !_destroyed).map(describe));
  }

  /** Says that nothing is pending, as in a worker that has run no code of the user's. */
  assumeIdle(): void {
    this.mayBeBusy = false;
  }

  async waitForIdle(ms: number): Promise<boolean> {
    await nextTurn();
    // Node's own verdict takes milliseconds, since it first waits for V8's background threads.
    const needsNode = this.mayBeBusy || this.usesWebAssembly || listenerCount('beforeExit') > 1;
    if (!needsNode && getActiveResourcesInfo().length === 0) return true;
    return new NativePromise((resolve) => {
      const timer = setTimeout(() => {
        this.onIdle = undefined;
        resolve(false);
      }, ms).unref();
      this.onIdle = () => {
        clearTimeout(timer);
        this.mayBeBusy = false;
        resolve(true);
      };
    });
  }
}
