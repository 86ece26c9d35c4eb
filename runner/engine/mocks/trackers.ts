import type { MockTracker } from 'node:test';
import type { Attempt } from '../attempt.js';
import type { FileRun, Mocks } from '../file-run.js';
import { append, SafeMap, unpatched } from '../unpatched.js';
import { Tracker } from './tracker.js';

const NO_ERRORS: readonly unknown[] = [];

export type MockLifetime = 'test' | 'file';

/** The trackers of one file, each made on first use. */
class Trackers implements Mocks {
  private readonly trackers = new SafeMap<MockLifetime | Attempt, Tracker>();

  constructor(private readonly run: FileRun) {}

  for(owner: MockLifetime | Attempt): MockTracker {
    const tracker = this.trackers.get(owner) ?? unpatched(() => new Tracker(this.run));
    this.trackers.set(owner, tracker);
    return tracker.api;
  }

  endAttempt(attempt: Attempt): readonly unknown[] {
    return this.trackers.get(attempt)?.reset() ?? NO_ERRORS;
  }

  endTest(): readonly unknown[] {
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

/** The tracker whose mocks end with `owner`. An attempt's own is untouched by the end of any other test. */
export function trackerFor(run: FileRun, owner: MockLifetime | Attempt): MockTracker {
  run.mocks ??= new Trackers(run);
  return (run.mocks as Trackers).for(owner);
}
