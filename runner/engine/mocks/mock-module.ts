import type { FileRun } from '../file-run.js';
import { importerOf } from '../frames.js';
import { type ModuleFactory, markAsModule, needing } from '../module-control.js';
import { automock } from './automock.js';
import { moduleFunctionsOf } from './trackers.js';

/** The `mockModule` of `everycheck/test`. */
export function mockModule<Exports>(
  run: FileRun,
  specifier: string,
  factory?: (actual: () => Exports) => unknown,
): void {
  if (typeof specifier !== 'string') throw new TypeError('mockModule() takes the specifier of a module, as a string.');
  if (factory !== undefined && typeof factory !== 'function') {
    throw new TypeError(
      `The second argument of mockModule('${specifier}') must be a function that returns its exports.`,
    );
  }
  const functions = moduleFunctionsOf(run);
  const createMock = (): object => functions.create([]);
  const make = factory ?? ((actual: () => Exports): unknown => automock(actual(), createMock));
  const makeExports: ModuleFactory = (actual) => {
    const exports = functions.runFactory(() => make(actual.require as () => Exports));
    if (exports === undefined)
      throw new TypeError(`The factory of mockModule('${specifier}') returned nothing. Write () => ({ … }).`);
    return markAsModule(exports);
  };
  const options = { requiresActual: make.length > 0 };
  needing(run.modules, 'mockModule()').mock(specifier, importerOf(run.assignment.file), makeExports, options);
}
