// Sets up the fixtures of one attempt at a test. Each is torn down as a cleanup of what it belongs to.
import { NativePromise } from '../../platform/originals.js';
import { Attempt, type FixtureRequest } from './attempt.js';
import { type Scope, within } from './current.js';
import type { Fixture, MakeFixture } from './fixtures.js';
import { recordThrown, skipAttempt } from './record.js';
import { runStep } from './step.js';
import { append, SafeMap, unpatched } from './unpatched.js';

const { defineProperty } = Object;

/** In a box, since a value may be a promise. */
type Made = { value: unknown };

function setField(context: object, name: string, value: unknown): void {
  defineProperty(context, name, { value, configurable: true, enumerable: true, writable: true });
}

/** Runs a fixture as far as its call of `use`. */
function start(scope: Scope, { name, make }: Fixture, context: object): Promise<Made> {
  const { attempt } = scope;
  return new NativePromise((resolve, reject) => {
    let isUsed = false;
    let finished: Promise<void> | undefined;
    const use = (value: unknown): Promise<void> => {
      if (isUsed) throw new Error(`The fixture ${name} called use twice.`);
      isUsed = true;
      resolve({ value });
      return new NativePromise((resume) => {
        const action = (): unknown => {
          resume();
          return finished;
        };
        // A test that has timed out does not wait for the fixture that made it late.
        if (attempt.isCleanedUp) resume();
        else attempt.addCleanup({ label: `teardown of fixture ${name}`, action });
      });
    };
    finished = within(scope, async () => {
      try {
        await (make as MakeFixture)(context, use);
        if (!isUsed) reject(new Error(`The fixture ${name} ended without calling use.`));
      } catch (thrown) {
        if (isUsed) recordThrown(scope, thrown);
        else reject(thrown);
      }
    });
  });
}

/** The fixtures of one attempt. */
export class FixtureMaker {
  private readonly values = new SafeMap<Fixture, unknown>();
  private readonly context: object;

  constructor(
    private readonly scope: Scope,
    private readonly request: FixtureRequest,
  ) {
    this.context = request.contextOf(scope.attempt);
    // Undefined in its place might pass.
    const refuse = (name: string): never => {
      throw new Error(`The fixture ${name} was not made. Name it in the test's parameter, as in ({ ${name} }) => …`);
    };
    unpatched(() => {
      for (const name of request.fixtures.names)
        defineProperty(this.context, name, { configurable: true, enumerable: false, get: () => refuse(name) });
    });
  }

  /** Makes the automatic fixtures and those of these names, if they are not there yet, each in a step of its own. */
  *make(named: (() => string[]) | undefined): Generator<Promise<void> | undefined> {
    const { scope } = this;
    if (scope.attempt.isStopped) return;
    const { fixtures } = this.request;
    let ordered: Fixture[] = [];
    try {
      ordered = unpatched(() => fixtures.inOrder([...fixtures.automatic, ...fixtures.find(named?.() ?? [])]));
    } catch (error) {
      recordThrown(scope, error);
    }
    for (let index = 0; index < ordered.length && !scope.attempt.isStopped; index++) {
      const fixture = ordered[index] as Fixture;
      if (this.values.has(fixture)) continue;
      if (!fixture.make) this.keep(fixture, fixture);
      else {
        yield runStep(scope, `fixture ${fixture.name}`, scope.run.timeoutOf(scope.attempt.node), async () => {
          this.keep(
            fixture,
            await (fixture.scope === 'file' ? this.share(fixture) : start(scope, fixture, this.context)),
          );
        });
      }
    }
  }

  private keep(fixture: Fixture, { value }: Partial<Made>): void {
    this.values.set(fixture, value);
    setField(this.context, fixture.name, value);
  }

  /** The file's one instance of a fixture. Where something that it needs is overridden, that is another. */
  private async share(fixture: Fixture): Promise<Made> {
    const { run, attempt } = this.scope;
    const { fixtures, contextOf } = this.request;
    const key = unpatched(() => `${fixtures.inOrder([fixture]).map(({ serial }) => serial)}`);
    let shared = run.sharedFixtures.get(key);
    if (!shared) {
      const owner = new Attempt(run.journal, run.root, `:fixture${key}`, `fixture ${fixture.name}`);
      const context = contextOf(owner);
      unpatched(() => {
        for (const needed of fixtures.needsOf(fixture)) setField(context, needed.name, this.values.get(needed));
      });
      append(run.lasting, owner);
      shared = { owner, made: start({ run, attempt: owner }, fixture, context) };
      run.sharedFixtures.set(key, shared);
    }
    try {
      return await shared.made;
    } catch (cause) {
      if (shared.owner.skipReason !== undefined) skipAttempt(attempt, shared.owner.skipReason);
      throw new Error(`The fixture ${fixture.name} could not be made.`, { cause });
    }
  }
}
