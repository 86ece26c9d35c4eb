import { currentRun } from '../engine/current.js';
import { importerOf } from '../engine/frames.js';
import { markAsModule, needing } from '../engine/module-control.js';
import { automock } from './automock.js';

/** Replaces a module for the running file. The compiler moves a call at the top level ahead of the imports. */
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
  needing(run.modules, 'mockModule()').mock(specifier, importerOf(run.assignment.file), (actual) => {
    const exports = make(actual.require as () => Exports);
    if (exports === undefined)
      throw new TypeError(`The factory of mockModule('${specifier}') returned nothing. Write () => ({ … }).`);
    return markAsModule(exports);
  });
}
