// The `vi` object of one file.
import type { FileRun } from '../../../engine/index.js';
import { append } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { decode } from '../patterns.js';
import { automock } from './automock.js';
import { configOf, libraryOf, optionsOf, resetsOf, type Untyped } from './file.js';
import { createIsInlined } from './inlined.js';
import { META_ENV } from './meta.js';
import { createModuleMethods } from './modules.js';
import { createTimeMethods } from './timers.js';
import { createWaits } from './waiting.js';
import { isWhenChain, when } from './when.js';

/** The methods that replace globals and variables of the environment, and put them back. */
function createStubMethods(): Record<string, Untyped> {
  const globals = new Map<PropertyKey, PropertyDescriptor | undefined>();
  const variables = new Map<string, string | undefined>();
  const assign = (name: string, value: unknown): unknown =>
    value === undefined ? delete process.env[name] : Reflect.set(META_ENV, name, value);
  return {
    stubGlobal(name: PropertyKey, value: unknown): void {
      if (!globals.has(name)) globals.set(name, Object.getOwnPropertyDescriptor(globalThis, name));
      Object.defineProperty(globalThis, name, { value, writable: true, configurable: true, enumerable: true });
    },
    unstubAllGlobals(): void {
      for (const [name, original] of globals) {
        if (original) Object.defineProperty(globalThis, name, original);
        else Reflect.deleteProperty(globalThis, name);
      }
      globals.clear();
    },
    stubEnv(name: string, value: unknown): void {
      if (!variables.has(name)) variables.set(name, process.env[name]);
      assign(name, value);
    },
    unstubAllEnvs(): void {
      for (const [name, original] of variables) assign(name, original);
      variables.clear();
    },
  };
}

/** `clearAllMocks` and its kin. Before Vitest 4, each is a call on every mock. */
function createMockMethods(spy: Untyped): Record<string, Untyped> {
  const onAll = (method: string) => (): void => {
    for (const mock of [...spy.mocks].reverse()) mock[method]();
  };
  const { clearAllMocks = onAll('mockClear'), resetAllMocks = onAll('mockReset') } = spy;
  return { clearAllMocks, resetAllMocks, restoreAllMocks: spy.restoreAllMocks ?? onAll('mockRestore') };
}

/** The settings that call a method before each test, in their order. */
const RESETS = [
  ['restoreMocks', 'restoreAllMocks'],
  ['mockReset', 'resetAllMocks'],
  ['clearMocks', 'clearAllMocks'],
  ['unstubEnvs', 'unstubAllEnvs'],
  ['unstubGlobals', 'unstubAllGlobals'],
] as const;

export const viOf: (run: FileRun) => Untyped = perFile((run) => {
  const { spy } = libraryOf(run);
  const config = configOf(run);
  const time = createTimeMethods(run);
  const vi: Untyped = {
    ...time.plain,
    ...createWaits(run),
    ...createModuleMethods(run),
    fn: spy.fn,
    spyOn: spy.spyOn,
    isMockFunction: spy.isMockFunction,
    mocked: (item: unknown) => item,
    defineHelper: (helper: unknown) => helper,
    mockObject: (value: unknown, options?: { spy?: boolean }) => automock(run, { value }, !!options?.spy).value,
    ...(optionsOf(run).version >= 5 && { when: when.bind(undefined, run), isWhenChain }),
    setConfig: (changes: object): void => void Object.assign(config, changes),
    resetConfig(): void {
      for (const key of Object.keys(config)) Reflect.deleteProperty(config, key);
      Object.assign(config, decode(optionsOf(run).config));
    },
  };
  const isInlined = createIsInlined(optionsOf(run));
  const resetModules = (): void => run.modules?.reset({ keeps: (file) => !isInlined(file) });
  const chained = { ...time.chained, ...createStubMethods(), ...createMockMethods(spy), resetModules };
  for (const [name, method] of Object.entries<Untyped>(chained)) {
    vi[name] = (...given: unknown[]): unknown => {
      const result = method(...given);
      return name.endsWith('Async') ? result.then(() => vi) : vi;
    };
  }
  append(resetsOf(run), () => {
    for (const [setting, method] of RESETS) if (config[setting]) vi[method]();
  });
  return vi;
});
