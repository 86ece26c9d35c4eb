import { isAbsolute } from 'node:path';
import { callerOf } from '../../platform/caller.js';
import { currentRun } from '../engine/current.js';
import type { FileRun } from '../engine/file-run.js';
import type { ModuleControl } from '../engine/module-control.js';
import { automock } from './automock.js';

/** The loader of a run, for a call that needs it. */
export function modulesOf({ modules }: FileRun, caller: string): ModuleControl {
  if (modules) return modules;
  throw new Error(`${caller} needs everycheck's loader. Run this file with: npx everycheck`);
}

/** The file whose call of `callee` is running, from which a specifier counts. */
export function importerOf(run: FileRun, callee: (...given: never[]) => unknown): string {
  const file = callerOf(callee);
  return isAbsolute(file) ? file : run.assignment.file;
}

/** Lets CommonJS that was compiled from `import` find the default export. */
export function markAsModule(exports: unknown): unknown {
  if (exports instanceof Promise) return exports.then(markAsModule);
  const isUnmarked =
    Object(exports) === exports && 'default' in (exports as object) && !('__esModule' in (exports as object));
  if (isUnmarked) Reflect.defineProperty(exports as object, '__esModule', { value: true });
  return exports;
}

// biome-ignore lint/suspicious/noExplicitAny: the exports of a module that is named by a string, unless a type is given
export function mockModule<Exports = any>(specifier: string, factory?: (actual: () => Exports) => unknown): void {
  if (typeof specifier !== 'string') throw new TypeError('mockModule() takes the specifier of a module, as a string.');
  if (factory !== undefined && typeof factory !== 'function') {
    throw new TypeError(
      `The second argument of mockModule('${specifier}') must be a function that returns its exports.`,
    );
  }
  const run = currentRun();
  const createMock = (): object => run.mocks.trackerFor('file').fn();
  const make = factory ?? ((actual: () => Exports): unknown => automock(actual(), createMock));
  modulesOf(run, 'mockModule()').mock(specifier, importerOf(run, mockModule), (actual) => {
    const exports = make(actual.require as () => Exports);
    if (exports === undefined)
      throw new TypeError(`The factory of mockModule('${specifier}') returned nothing. Write () => ({ … }).`);
    return markAsModule(exports);
  });
}
