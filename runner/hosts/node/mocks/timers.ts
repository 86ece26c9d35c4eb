// Adds `tickAsync` to Node's mock timers. Node keeps its queue to itself, so the calls that fill it are watched.
import type { MockTracker } from 'node:test';
import timerFunctions from 'node:timers';
import timerPromises from 'node:timers/promises';
import { show } from '../../../../src/failure/show.js';
import { host } from '../../../engine/host.js';
import { append, SafeMap, SafeSet, unpatched } from '../../../engine/unpatched.js';

type Call = (...parameters: unknown[]) => unknown;

interface Timer {
  due: number;
  /** Of an interval. */
  period: number | undefined;
}

const { apply } = Reflect;
const { min, max } = Math;
/** Node takes a longer delay for 1. */
const MAX_DELAY = 2 ** 31 - 1;

const SETTERS = ['setTimeout', 'setInterval', 'setImmediate'];
const CLEARERS = ['clearTimeout', 'clearInterval', 'clearImmediate'];

/** The functions that Node may replace, and how each is called. */
function timerSlots(): { holder: object; name: string; kind: 'callback' | 'promise' | 'clear' }[] {
  const slots = <Kind>(kind: Kind, names: string[], ...holders: object[]) =>
    holders.flatMap((holder) => names.map((name) => ({ holder, name, kind })));
  return [
    ...slots('callback' as const, SETTERS, globalThis, timerFunctions),
    ...slots('clear' as const, CLEARERS, globalThis, timerFunctions),
    ...slots('promise' as const, SETTERS, timerPromises),
    ...slots('promise' as const, ['wait'], timerPromises.scheduler),
    ...slots('promise' as const, ['timeout'], AbortSignal),
  ];
}

export class Timers {
  private now = 0;
  /** By what their setter returned. */
  private readonly pending = new SafeMap<unknown, Timer>();
  private readonly cleared = new SafeSet<unknown>();
  /** During `tickAsync`, the callbacks that are due. They are called one at a time. */
  private held: (() => unknown)[] | undefined;

  constructor(readonly api: MockTracker['timers']) {
    const { enable, tick, setTime, reset } = api;
    Object.assign(api, {
      enable: (options?: { now?: number | Date }) => {
        const slots = unpatched(() =>
          timerSlots().map((slot) => ({ ...slot, real: Reflect.get(slot.holder, slot.name) })),
        );
        apply(enable, api, [options]);
        this.now = +(options?.now ?? 0);
        // Node's `reset` puts the real functions back, in place of these too.
        unpatched(() => {
          for (const { holder, name, kind, real } of slots) {
            const fake: Call = Reflect.get(holder, name);
            if (fake !== real) Reflect.set(holder, name, this.watch(fake, name, kind));
          }
        });
      },
      tick: (ms = 1) => {
        if (ms >= 0) this.now += ms;
        try {
          apply(tick, api, [ms]);
        } finally {
          this.forgetFired();
        }
      },
      setTime: (time = 0) => {
        apply(setTime, api, [time]);
        this.now = time;
      },
      reset: () => {
        this.pending.clear();
        this.held = undefined;
        apply(reset, api, []);
      },
      tickAsync: (ms = 1) => this.tickAsync(ms),
    });
  }

  get pendingCount(): number {
    return this.pending.size;
  }

  private watch(fake: Call, name: string, kind: 'callback' | 'promise' | 'clear'): Call {
    const set = (_: Call, self: unknown, parameters: unknown[]): unknown => {
      const delayAt = kind === 'callback' ? 1 : 0;
      const given = name === 'setImmediate' ? 0 : +(parameters[delayAt] as number) || 0;
      // As with real timers, a loop that waits for 0 ms lets time pass.
      const isRaised = !!this.held && given < 1 && name !== 'setImmediate';
      if (isRaised) parameters[delayAt] = 1;
      const delay = isRaised || given > MAX_DELAY ? 1 : given;
      const timer = { due: this.now + delay, period: name === 'setInterval' ? delay || 1 : undefined };
      const callback = parameters[0] as Call;
      if (kind === 'callback') {
        parameters[0] = (...values: unknown[]) => {
          const call = (): unknown => apply(callback, undefined, values);
          // One timer may clear another that is due at the same time.
          return this.held ? append(this.held, () => this.cleared.has(handle) || call()) : call();
        };
      }
      const handle = apply(fake, self, parameters);
      this.pending.set(handle, timer);
      return handle;
    };
    const clear = (_: Call, self: unknown, parameters: unknown[]): unknown => {
      if (this.held) this.cleared.add(parameters[0]);
      this.pending.delete(parameters[0]);
      return apply(fake, self, parameters);
    };
    return new Proxy(fake, { apply: kind === 'clear' ? clear : set });
  }

  private forgetFired(): void {
    this.pending.forEach((timer, handle) => {
      while (timer.period && timer.due <= this.now) timer.due += timer.period;
      if (timer.due <= this.now) this.pending.delete(handle);
    });
  }

  /** The time of the next timer, unless `end` comes first. */
  private nextStop(end: number): number {
    let stop = end;
    this.pending.forEach(({ due }) => {
      stop = min(stop, due);
    });
    return stop;
  }

  private async tickAsync(ms: number): Promise<void> {
    if (!(typeof ms === 'number' && ms >= 0 && ms < Infinity))
      throw new TypeError(`tickAsync: expected a number of milliseconds, not ${show(ms)}`);
    if (this.held) throw new Error('tickAsync: an earlier call is still running. Await it first.');
    const end = this.now + ms;
    const held: (() => unknown)[] = [];
    this.held = held;
    try {
      // What the test has just started may not have set its timer yet.
      await host.clock.nextTurn();
      // A `reset`, as at the end of the test, stops it.
      for (let isLast = false; !isLast && this.held === held; ) {
        this.api.tick(max(0, this.nextStop(end) - this.now));
        await host.clock.nextTurn();
        for (let index = 0; index < held.length && this.held === held; index++) {
          held[index]?.();
          await host.clock.nextTurn();
        }
        held.length = 0;
        this.cleared.clear();
        isLast = this.now >= end && this.nextStop(Infinity) > end;
      }
    } finally {
      if (this.held === held) this.held = undefined;
    }
  }
}
