// A host for the engine whose clock moves only when nothing else can happen, so that no test waits and none is timed.
import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import path from 'node:path';
import { format, inspect, stripVTControlCharacters, types } from 'node:util';
import * as fixtures from '../../../runner/engine/fixtures/index.js';
import * as overlap from '../../../runner/engine/overlap.js';
import { takeUncaught } from '../../../runner/engine/uncaught-errors.js';
import { storage } from '../../../runner/hosts/node/engine/storage.js';
import { filesOnStack } from '../../../runner/platform/caller.js';

const ENGINE = path.resolve(import.meta.dirname, '../../../runner');
/** One for all hosts, since every instance slows down all later promises. */
const context = new AsyncLocalStorage();
const realTurn = () => new Promise((resolve) => setImmediate(resolve));

/** The parts that the engine loads on first use. A test adds any other that it needs. */
export const parts = { fixtures, overlap };

export class FakeHost {
  time = 0;
  exitCode;
  /** As after a crash, nothing more happens in it. */
  isDead = false;
  timersSet = 0;
  #timers = new Set();
  #turns = [];

  context = context;
  storage = storage;
  filesOnStack = filesOnStack;
  values = { inspect, format, stripColors: stripVTControlCharacters, isError: types.isNativeError };
  paths = {
    ...path,
    relative: (from, to) => path.relative(from, to).replaceAll(path.sep, '/'),
    isDependency: (file) => file.includes('node_modules'),
    isInternal: (file) =>
      file.startsWith('node:') || file.startsWith(ENGINE) || /[\\/]dist[\\/]|(fake-host|simulate)\.ts$/.test(file),
    migrationPage: 'migrating.md',
  };
  clock = {
    now: () => this.time,
    setTimeout: (callback, ms) => this.#addTimer(callback, ms, false),
    clearTimeout: (timer) => this.#timers.delete(timer),
    nextTurn: () => new Promise((resolve) => this.#turns.push(resolve)),
  };

  loadPart = (name) => parts[name];
  listenForUncaught() {}
  releasePorts() {}
  trackTimers() {}

  #addTimer(callback, ms, isOfTests) {
    const guarded = () => {
      try {
        callback();
      } catch (error) {
        takeUncaught({ error, isRejection: false, isHeard: false });
      }
    };
    const timer = { due: this.time + ms, fire: AsyncResource.bind(guarded), isOfTests };
    this.#timers.add(timer);
    return timer;
  }

  /** A test's own `setTimeout`. */
  later(ms, callback) {
    this.timersSet++;
    this.#addTimer(callback, ms, true);
  }

  /** Calls back in the next turn, as Node does to report an unhandled rejection. */
  soon(callback) {
    this.#turns.push(AsyncResource.bind(callback));
  }

  get #pending() {
    return [...this.#timers].filter(({ isOfTests }) => isOfTests);
  }

  countTimers = () => this.#pending.length;
  describePending = () => (this.countTimers() > 0 ? ['a timer'] : []);

  dropTimers(ms) {
    for (const timer of this.#pending) if (timer.due > this.time + ms) this.#timers.delete(timer);
    return false;
  }

  async waitForIdle(ms) {
    await this.clock.nextTurn();
    const end = this.time + ms;
    while (this.countTimers() > 0 && this.time < end) {
      const due = Math.min(end, ...this.#pending.map((timer) => timer.due));
      await new Promise((resolve) => this.clock.setTimeout(resolve, due - this.time));
    }
    return this.countTimers() === 0;
  }

  /** The event loop: it goes on until `isDone`. `onIdle` returns whether it made new work. */
  async spin(isDone, onIdle) {
    for (await realTurn(); !isDone() && !this.isDead; await realTurn()) {
      const [timer] = [...this.#timers].sort((left, right) => left.due - right.due);
      if (this.#turns.length > 0) this.#turns.shift()();
      else if (timer) {
        this.#timers.delete(timer);
        this.time = Math.max(this.time, timer.due);
        timer.fire();
      } else if (!onIdle()) throw new Error('The engine waits for something that cannot come.');
      if (this.time > 1e6) throw new Error('The engine does not come to an end.');
    }
  }
}
