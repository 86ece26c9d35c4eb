import { createHook } from 'node:async_hooks';
import { clearTimeout, NativePromise, nextTurn, setImmediate, setTimeout } from '../platform/originals.js';
import { append, unpatched } from './unpatched.js';

const { getActiveResourcesInfo } = process;
const listenerCount = process.listenerCount.bind(process);

export function countTimers(): number {
  let count = 0;
  const types = getActiveResourcesInfo();
  for (let index = 0; index < types.length; index++) if (types[index] === 'Timeout') count++;
  return count;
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
export class Activity {
  /** How many timers have ever been set. */
  timersSet = 0;
  /** Is told of each timer, handle and request as it is made. */
  observer: ((type: string, resource: object) => void) | undefined;
  /** If set, `dropTimers` clears the timers that repeat, or are due later than in so many milliseconds. */
  dropsTimersAfter: number | undefined;
  /** Whether anything was started that may outlast a turn of the event loop without being listed as active. */
  private mayBeBusy = true;
  private timers: Timer[] = [];
  private usesWebAssembly = false;
  private onIdle: (() => void) | undefined;

  /** `rescue` is asked first when the event loop has nothing left, and returns whether it made new work. */
  watch(rescue: () => boolean): void {
    const init = (_: number, type: string, __: number, resource: object): void => {
      if (type === 'PROMISE' || type === 'Immediate' || type === 'TickObject') return;
      this.observer?.(type, resource);
      if (type === 'Timeout') this.noteTimer(resource as Timer);
      else this.mayBeBusy = true;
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

  private noteTimer(timer: Timer): void {
    this.timersSet++;
    if (this.dropsTimersAfter === undefined) return;
    if (this.timersSet % 1000 === 0) this.timers = unpatched(() => this.timers.filter(({ _destroyed }) => !_destroyed));
    append(this.timers, timer);
  }

  /** Clears the timers that are not worth waiting for. Returns whether one of them would have repeated for ever. */
  dropTimers(): boolean {
    const { timers, dropsTimersAfter = 0 } = this;
    if (timers.length === 0) return false;
    const latest = timersNow() + dropsTimersAfter;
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

  /** How many timers are known not to be due within `ms`. None is known unless `dropsTimersAfter` is set. */
  countTimersBeyond(ms: number): number {
    const latest = timersNow() + ms;
    return unpatched(() => this.timers.filter((timer) => holdsProcess(timer) && dueTimeOf(timer) > latest).length);
  }

  /** Says that nothing is pending, as in a worker that has run no code of the user's. */
  assumeIdle(): void {
    this.mayBeBusy = false;
  }

  /** Waits until the event loop has nothing left to do, and says whether that came within `ms`. */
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
