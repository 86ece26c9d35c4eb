import type { MockTracker } from 'node:test';
import type { Attempt } from '../attempt.js';
import type { FileRun, Mocks } from '../file-run.js';
import { lazyPart } from '../host.js';
import { append, SafeMap, unpatched } from '../unpatched.js';
import { ModuleFunctions } from './module-functions.js';

const NO_ERRORS: readonly unknown[] = [];

export type MockLifetime = 'test' | 'file';

/** A set of mocks that end together. The host makes it. */
export interface Tracker {
  readonly api: MockTracker;
  /** How many of its fake timers are still to fire. */
  readonly pendingTimers: number;
  /** Restores all that it can, and returns the errors of the rest. */
  reset(): unknown[];
}

const loadTracker = lazyPart<{ createTracker(run: FileRun): Tracker }>('mock-tracker');

/** The trackers of one file, each made on first use. */
class Trackers implements Mocks {
  private readonly trackers = new SafeMap<MockLifetime | Attempt, Tracker>();
  readonly moduleFunctions: ModuleFunctions = new ModuleFunctions(() => this.for('test'));

  constructor(private readonly run: FileRun) {}

  for(owner: MockLifetime | Attempt): MockTracker {
    const tracker = this.trackers.get(owner) ?? unpatched(() => loadTracker().createTracker(this.run));
    this.trackers.set(owner, tracker);
    return tracker.api;
  }

  pendingTimers(): number {
    let count = 0;
    this.trackers.forEach(({ pendingTimers }) => {
      count += pendingTimers;
    });
    return count;
  }

  endAttempt(attempt: Attempt): readonly unknown[] {
    return this.trackers.get(attempt)?.reset() ?? NO_ERRORS;
  }

  endTest(): readonly unknown[] {
    this.moduleFunctions.renew();
    return this.trackers.get('test')?.reset() ?? NO_ERRORS;
  }

  endFile(): readonly unknown[] {
    const errors: unknown[] = [];
    this.trackers.forEach((tracker) => {
      const own = tracker.reset();
      for (let index = 0; index < own.length; index++) append(errors, own[index]);
    });
    return errors;
  }
}

function trackersOf(run: FileRun): Trackers {
  run.mocks ??= new Trackers(run);
  return run.mocks as Trackers;
}

/** The tracker whose mocks end with `owner`. An attempt's own is untouched by the end of any other test. */
export function trackerFor(run: FileRun, owner: MockLifetime | Attempt): MockTracker {
  return trackersOf(run).for(owner);
}

export function moduleFunctionsOf(run: FileRun): ModuleFunctions {
  return trackersOf(run).moduleFunctions;
}
