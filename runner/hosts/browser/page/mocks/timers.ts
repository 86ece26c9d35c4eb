// `mock.timers` in a page.
import type * as Sinon from '@sinonjs/fake-timers';
import { show } from '../../../../../src/failure/show.js';
import { host } from '../../../../engine/host.js';

const APIS: Record<string, string[]> = {
  setTimeout: ['setTimeout', 'clearTimeout'],
  setInterval: ['setInterval', 'clearInterval'],
  Date: ['Date'],
  // A page has neither, so a test that names them for Node can run in both.
  setImmediate: [],
  'scheduler.wait': [],
};

function requireTime(ms: unknown, method: string): number {
  if (typeof ms === 'number' && ms >= 0 && ms < Infinity) return ms;
  throw new TypeError(`${method}: expected a number of milliseconds, not ${show(ms)}`);
}

export class Timers {
  private clock: ReturnType<typeof Sinon.install> | undefined;

  private get enabled(): ReturnType<typeof Sinon.install> {
    if (this.clock) return this.clock;
    throw new Error('Call mock.timers.enable() first.');
  }

  get pendingCount(): number {
    return this.clock?.countTimers() ?? 0;
  }

  enable({ apis = Object.keys(APIS), now = 0 }: { apis?: string[]; now?: number | Date } = {}): void {
    if (this.clock) throw new Error('mock.timers is already enabled.');
    const unknown = apis.find((name) => !Object.hasOwn(APIS, name));
    if (unknown) throw new TypeError(`mock.timers cannot fake ${unknown}.`);
    const { install } = host.loadPart('fake-timers') as typeof Sinon;
    // An empty list would fake everything.
    const toFake = [...apis.flatMap((name) => APIS[name] ?? []), 'clearImmediate'] as Sinon.FakeMethod[];
    this.clock = install({ now, toFake, ignoreMissingTimers: true, shouldClearNativeTimers: true });
  }

  tick(ms = 1): void {
    this.enabled.tick(requireTime(ms, 'tick'));
  }

  async tickAsync(ms = 1): Promise<void> {
    await this.enabled.tickAsync(requireTime(ms, 'tickAsync'));
  }

  runAll(): void {
    this.enabled.runToLast();
  }

  setTime(ms = 0): void {
    this.enabled.setSystemTime(requireTime(ms, 'setTime'));
  }

  reset(): void {
    this.clock?.uninstall();
    this.clock = undefined;
  }
}
