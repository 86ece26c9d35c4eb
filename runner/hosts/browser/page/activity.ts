// The only pending work that a page can know of is its timers.
import type { Activity } from '../../../engine/activity.js';
import type { Scope } from '../../../engine/current.js';
import { SafeMap } from '../../../engine/unpatched.js';
import { callIn, context } from './context.js';
import { clearTimeout, NativePromise, nextTurn, now, setTimeout } from './originals.js';

const { apply } = Reflect;
const POLL_MS = 4;

export class PageActivity implements Activity {
  timersSet = 0;
  /** Of the timer whose callback has just thrown. The window tells of the error only when that call is over. */
  throwingScope: Scope | undefined;
  private readonly timers = new SafeMap<unknown, { due: number; repeats: boolean }>();

  /** Has the window's timers counted, and run in the scope that set them. */
  watch(): void {
    for (const name of ['setTimeout', 'setInterval'] as const)
      window[name] = new Proxy(window[name], {
        apply: (set, _, given) => this.set(set, given, name === 'setInterval'),
      }) as never;
    const clear = (original: () => void, _: unknown, given: unknown[]): void => {
      this.timers.delete(given[0]);
      apply(original, window, given);
    };
    for (const name of ['clearTimeout', 'clearInterval'] as const)
      window[name] = new Proxy(window[name], { apply: clear } as never);
  }

  private set(original: (...given: never[]) => unknown, given: unknown[], repeats: boolean): unknown {
    const { 0: callback, 1: ms } = given;
    if (typeof callback !== 'function') return apply(original, window, given);
    const scope = context.getStore();
    given[0] = (...values: unknown[]): void => {
      if (!repeats) this.timers.delete(handle);
      this.throwingScope = scope;
      callIn(scope, () => apply(callback, window, values));
      this.throwingScope = undefined;
    };
    const handle: unknown = apply(original, window, given);
    this.timersSet++;
    this.timers.set(handle, { due: now() + (+(ms as number) || 0), repeats });
    return handle;
  }

  trackTimers(): void {}

  releasePorts(): void {}

  countTimers(): number {
    return this.timers.size;
  }

  countTimersBeyond(ms: number): number {
    let count = 0;
    this.timers.forEach(({ due }) => {
      if (due > now() + ms) count++;
    });
    return count;
  }

  dropTimers(ms: number): boolean {
    let wasEndless = false;
    this.timers.forEach(({ due, repeats }, handle) => {
      if (!repeats && due <= now() + ms) return;
      wasEndless ||= repeats;
      this.timers.delete(handle);
      clearTimeout(handle as number);
    });
    return wasEndless;
  }

  describePending(): string[] {
    return this.timers.size > 0 ? ['a timer'] : [];
  }

  async waitForIdle(ms: number): Promise<boolean> {
    const end = now() + ms;
    await nextTurn();
    while (this.timers.size > 0 && now() < end) await new NativePromise((resolve) => setTimeout(resolve, POLL_MS));
    return this.timers.size === 0;
  }
}
