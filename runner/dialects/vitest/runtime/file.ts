// What one file's run keeps for Vitest's interface, and the library that it runs on.

import type { FileRun } from '../../../engine/index.js';
import { libraryPerFile, perFile } from '../../common/runtime/library.js';
import type { RuntimeConfig, VitestOptions } from '../options.js';
import { decode } from '../patterns.js';

// biome-ignore lint/suspicious/noExplicitAny: Chai and Vitest's libraries, in five versions, are extended at run time
export type Untyped = any;

export type Callback = (...given: Untyped[]) => unknown;

const HOOK_TIMEOUT = 10_000;

/** The bundle of one version's `@vitest/expect`, with the packages that it is built on. */
export interface Library {
  matchers: Untyped;
  chai: Untyped;
  spy: Untyped;
  printer: typeof import('@vitest/pretty-format');
  display: Untyped;
  mockObject(options: object, exports: object): object;
}

const LOADERS = [1, 2, 3, 4, 5].map((version) => libraryPerFile<Library>(`vitest-${version}`));

export function optionsOf(run: FileRun): VitestOptions {
  return run.options.dialect?.options as VitestOptions;
}

/** The configuration as it stands for a file, which may change it. */
export const configOf: (run: FileRun) => RuntimeConfig = perFile((run) => decode(optionsOf(run).config));

export function hookTimeoutOf(run: FileRun): number {
  return configOf(run).hookTimeout ?? HOOK_TIMEOUT;
}

/** Gives promises the turns that they get between two steps in Vitest. Suites rely on what those do, and do not, get done. */
export async function yieldAsVitest(run: FileRun): Promise<void> {
  for (let turn = optionsOf(run).version < 4 ? 0 : 5; turn > 0; turn--) await undefined;
}

/** The library would define these for good. Defined here, they can be taken away after the file. */
function defineRegistries(): void {
  const states = new WeakMap<object, unknown>();
  const registries = {
    'matchers-object': states,
    'asymmetric-matchers-object': Object.create(null),
    '$$jest-matchers-object': {
      get state(): unknown {
        return states.get(Reflect.get(globalThis, Symbol.for('expect-global')));
      },
      matchers: Object.create(null),
      customEqualityTesters: [],
    },
  };
  for (const [name, value] of Object.entries(registries))
    Object.defineProperty(globalThis, Symbol.for(name), { value, configurable: true });
}

/** The library of the version that the project asks for. */
export const libraryOf: (run: FileRun) => Library = perFile((run) => {
  const load = LOADERS[Math.min(Math.max(optionsOf(run).version, 1), LOADERS.length) - 1] as (run: FileRun) => Library;
  defineRegistries();
  return load(run);
});

/** What is to be done before each try of a test, by the parts that a file has loaded. */
export const resetsOf: (run: FileRun) => ((task: Untyped) => void)[] = perFile(() => []);
