// Modules that are slow to load, and that many runs do without.
import { createRequire } from 'node:module';
import { bundlePath } from './installation.js';

let around = <Result>(load: () => Result, _specifier: string): Result => load();

/** Has these modules loaded inside `wrapper`, by which a worker keeps them apart from a test's. */
export function loadOwnModulesThrough(wrapper: typeof around): void {
  around = wrapper;
}

/** A function that loads a module the first time that it is called. */
export function lazily<Exports>(specifier: string): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    loaded ??= around(() => createRequire(import.meta.url)(specifier) as Exports, specifier);
    return loaded;
  };
}

export const loadCompiler = lazily<typeof import('./index.js')>(bundlePath('compiler'));
export const loadTraceMapping = lazily<typeof import('@jridgewell/trace-mapping')>('@jridgewell/trace-mapping');
export const loadRemapping = lazily<typeof import('@jridgewell/remapping').default>('@jridgewell/remapping');
export const loadPicomatch = lazily<typeof import('picomatch')>('picomatch');
