// The mock functions of a mocked module. Its importers hold them for the whole file, and yet each test must find them
// as new. A mock cannot forget all that it was told, so each stands for a real one that is made again for every test.
import type { MockTracker } from 'node:test';
import { isThenable } from '../../../src/failure/condition.js';
import { follow } from '../api/callback.js';
import { currentScope } from '../current.js';
import { append } from '../unpatched.js';

type Call = (...parameters: unknown[]) => unknown;
type MockFunction = Call & { mock: Record<PropertyKey, unknown> };

const { apply, construct, get } = Reflect;

export class ModuleFunctions {
  private factoriesRunning = 0;
  private generation = 0;

  constructor(private readonly tracker: () => MockTracker) {}

  /** Whether a `mock.fn()` of this moment is part of a module. */
  get isInFactory(): boolean {
    return this.factoriesRunning > 0;
  }

  /** Calls a module's factory, which may be async. */
  runFactory(factory: () => unknown): unknown {
    const end = (): void => void this.factoriesRunning--;
    let exports: unknown;
    this.factoriesRunning++;
    try {
      exports = factory();
      return exports;
    } finally {
      if (isThenable(exports)) void follow(exports, end, end);
      else end();
    }
  }

  /** Has every function forget its calls, and the implementations that a test gave it. */
  renew(): void {
    this.generation++;
  }

  /** Takes the parameters of `mock.fn`. */
  create(parameters: unknown[]): object {
    /** What it was told in its factory or outside any test, and so is told again. */
    const settings: { method: PropertyKey; given: unknown[] }[] = [];
    const make = (): MockFunction => {
      const tracker = this.tracker();
      const made: MockFunction = apply(tracker.fn, tracker, parameters);
      for (let index = 0; index < settings.length; index++) {
        const { method, given } = settings[index] as (typeof settings)[number];
        apply(made.mock[method] as Call, made.mock, given);
      }
      return made;
    };
    let latest = { generation: this.generation, made: make() };
    const current = (): MockFunction => {
      if (latest.generation !== this.generation) latest = { generation: this.generation, made: make() };
      return latest.made;
    };
    const forward = (method: PropertyKey, given: unknown[]): unknown => {
      const { mock } = current();
      const result = apply(mock[method] as Call, mock, given);
      const isSetting = method === 'mockImplementation' || method === 'mockImplementationOnce';
      if (isSetting && (this.isInFactory || currentScope().attempt.node.kind !== 'test'))
        append(settings, { method, given });
      return result;
    };
    const context = new Proxy(latest.made.mock, {
      get(_, key) {
        const value = current().mock[key];
        return typeof value === 'function' && key !== 'constructor'
          ? (...given: unknown[]) => forward(key, given)
          : value;
      },
    });
    return new Proxy(latest.made, {
      apply: (_, self, given) => apply(current(), self, given),
      construct: (_, given, target) => construct(current(), given, target),
      get: (first, key, receiver) => (key === 'mock' ? context : get(first, key, receiver)),
    });
  }
}
