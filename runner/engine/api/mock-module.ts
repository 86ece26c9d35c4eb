import { currentRun } from '../current.js';
import { loadMocks } from '../mocks/load.js';

/** Replaces a module for the running file. The compiler moves a call at the top level ahead of the imports. */
// biome-ignore lint/suspicious/noExplicitAny: the exports of a module that is named by a string, unless a type is given
export function mockModule<Exports = any>(specifier: string, factory?: (actual: () => Exports) => unknown): void {
  loadMocks().mockModule(currentRun(), specifier, factory);
}
