import type { MockTracker } from 'node:test';
import type { FileRun } from '../../../engine/file-run.js';
import { addPatch, type Patch, release, rememberProperty, throwFirst } from '../../../engine/mocks/patches.js';
import type { Tracker } from '../../../engine/mocks/trackers.js';
import { needing } from '../../../engine/module-control.js';
import { append, takeLast } from '../../../engine/unpatched.js';
import { mockModuleAsNode } from './node-module.js';
import { Timers } from './timers.js';

const { apply } = Reflect;

/** Node 20 calls its mock timers experimental, once, and would say so in some test's output. */
function withoutWarnings<Result>(work: () => Result): Result {
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    return work();
  } finally {
    process.emitWarning = emitWarning;
  }
}

/**
 * A tracker of Node's, whose module is slow to load and so waits for the first mock. Node would restore the oldest
 * mock first, stop at one that throws and leave out symbols, so what it replaces is noted and put back here.
 */
class NodeTracker implements Tracker {
  readonly api: MockTracker;
  private readonly timers: Timers;
  /** Oldest first. */
  private patches: { patch: Patch; isOfTimers: boolean }[] = [];
  private readonly resetFunctions: () => void;

  constructor(run: FileRun) {
    const BuiltInTracker = process.getBuiltinModule('node:test').mock.constructor as new () => MockTracker;
    const api = new BuiltInTracker();
    this.timers = new Timers(withoutWarnings(() => new BuiltInTracker().timers));
    const timers = this.timers.api;
    const { enable } = timers;
    timers.enable = (...parameters) => {
      apply(enable, timers, parameters);
      append(this.patches, { patch: addPatch(globalThis, 'mock timers', () => timers.reset()), isOfTimers: true });
    };
    // `getter` and `setter` call `method`. Only newer versions of Node have `property`.
    for (const name of ['method', 'property']) {
      const replace: unknown = Reflect.get(api, name);
      if (typeof replace !== 'function') continue;
      Reflect.set(api, name, (...parameters: [object, PropertyKey]): unknown => {
        parameters[0] = run.modules?.patchable(parameters[0], parameters[1]) ?? parameters[0];
        const { 0: object, 1: key } = parameters;
        const undo = Object(object) === object ? rememberProperty(object, key) : undefined;
        const mock: unknown = apply(replace, new BuiltInTracker(), parameters);
        if (undo) append(this.patches, { patch: addPatch(object, key, undo), isOfTimers: false });
        return mock;
      });
    }
    const restoreFunctions = api.restoreAll.bind(api);
    this.resetFunctions = api.reset.bind(api);
    this.api = Object.assign(Object.defineProperty(api, 'timers', { value: timers }), {
      restoreAll: () => {
        restoreFunctions();
        throwFirst(this.undo(false));
      },
      reset: () => throwFirst(this.reset()),
      // Node's own would patch Node's loader, which is not the one that loads the project.
      module: (specifier: unknown, options: unknown) => {
        const restore = mockModuleAsNode(
          needing(run.modules, 'mock.module()'),
          run.assignment.file,
          specifier,
          options,
        );
        append(this.patches, { patch: addPatch(restore, 'module', restore), isOfTimers: false });
        return { restore };
      },
    });
  }

  private undo(withTimers: boolean): unknown[] {
    const { patches } = this;
    const errors: unknown[] = [];
    this.patches = [];
    for (let last = takeLast(patches); last; last = takeLast(patches)) {
      if (last.isOfTimers && !withTimers) append(this.patches, last);
      else release(last.patch, errors);
    }
    return errors;
  }

  get pendingTimers(): number {
    return this.timers.pendingCount;
  }

  reset(): unknown[] {
    const errors = this.undo(true);
    this.resetFunctions();
    return errors;
  }
}

export function createTracker(run: FileRun): Tracker {
  return new NodeTracker(run);
}
