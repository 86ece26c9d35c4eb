// A package that makes windows is loaded once for each worker. Like a native addon's, its exports are put back.
import type { Guard } from '../isolation/guard.js';
import { isClass } from '../isolation/watched-objects.js';
import { namesOf } from './globals.js';
import { WINDOW_MAKERS, type WindowMaker } from './windows.js';

/**
 * jsdom is loaded in that way whoever asks for it. It takes longer to evaluate than most files take to run, and
 * keeps its state in its windows.
 */
export function isOfJsdom(file: string): boolean {
  return /[\\/]node_modules[\\/]jsdom[\\/]/.test(file);
}

/** Most classes belong to one window. Those that two have in common would carry a file's patches to the next. */
function watchSharedClasses(guard: Guard, maker: WindowMaker, exports: object): void {
  const [first, second] = [maker.open(exports, {}), maker.open(exports, {})];
  for (const name of namesOf(first)) {
    if (/^[A-Z]/.test(name) && isClass(name, first[name]) && first[name] === second[name])
      guard.objects.watch(name, first[name]);
  }
  for (const window of [first, second]) maker.close(window);
}

/** Loads a DOM package's file, or a tool of the project. Its side effects are not undone between test files. */
export function loadOncePerWorker(guard: Guard | undefined, file: string, load: () => unknown): unknown {
  if (!guard) return load();
  const exports = guard.record(load, (changes) => {
    for (const change of changes) change.keep();
  });
  const maker = Object.values(WINDOW_MAKERS).find(({ entry }) => entry in Object(exports));
  if (maker) watchSharedClasses(guard, maker, exports as object);
  // No test is given a tool's exports.
  if (maker || isOfJsdom(file)) guard.watchModule(file, exports);
  return exports;
}
