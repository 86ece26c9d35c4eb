// Modules that are slow to load, and that many runs do without.
import { createRequire } from 'node:module';
import { bundlePath } from './installation.js';

let depth = 0;

/** Whether what `require` is loading now is for the runner, and not for a test. */
export function isLoadingOwn(): boolean {
  return depth > 0;
}

function lazily<Exports>(specifier: string): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    depth++;
    try {
      loaded ??= createRequire(import.meta.url)(specifier) as Exports;
    } finally {
      depth--;
    }
    return loaded;
  };
}

export const loadCompiler = lazily<typeof import('./index.js')>(bundlePath('compiler'));
export const loadTraceMapping = lazily<typeof import('@jridgewell/trace-mapping')>('@jridgewell/trace-mapping');
export const loadRemapping = lazily<typeof import('@jridgewell/remapping').default>('@jridgewell/remapping');
export const loadPicomatch = lazily<typeof import('picomatch')>('picomatch');
export const loadC8 = lazily<typeof import('c8')>('c8');
