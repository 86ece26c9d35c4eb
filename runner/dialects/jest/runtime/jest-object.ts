// The `jest` of one file.
import type { FileRun } from '../../../engine/file-run.js';
import { importerOf } from '../../../engine/frames.js';
import { perFile } from '../../common/runtime/library.js';
import { libraryOf, optionsOf } from './library.js';
import { ModuleMocks } from './module-mocks.js';
import { createTimers } from './timers.js';

type Factory = () => unknown;
type MockOptions = { virtual?: boolean };

function moduleMethodsOf(run: FileRun, mocks: ModuleMocks) {
  // In Jest each module has a `jest` of its own, from which names count.
  const caller = (): string => importerOf(run.assignment.file);
  const mock = (name: string, factory?: Factory, options?: MockOptions): void =>
    mocks.mock(name, caller(), factory, options?.virtual);
  const unmock = (name: string): void => mocks.unmock(name, caller());
  const createMockFromModule = (name: string): unknown => mocks.generate(name, caller());
  const enableAutomock = (): void => mocks.setAutomatic(true);
  const disableAutomock = (): void => mocks.setAutomatic(false);
  return {
    chained: {
      ...{ mock, doMock: mock, unmock, dontMock: unmock, deepUnmock: unmock, unstable_unmockModule: unmock },
      setMock: (name: string, value: unknown) => mock(name, () => value),
      unstable_mockModule: (name: string, factory: Factory, options?: MockOptions) =>
        mocks.mockModule(name, caller(), factory, options?.virtual),
      onGenerateMock: (review: ModuleMocks['reviewers'][number]) => mocks.reviewers.push(review),
      resetModules: () => mocks.reset(),
      isolateModules: (work: () => void) => mocks.isolate(work, false),
      ...{ enableAutomock, autoMockOn: enableAutomock, disableAutomock, autoMockOff: disableAutomock },
    },
    plain: {
      createMockFromModule,
      ...(optionsOf(run).version < 30 && { genMockFromModule: createMockFromModule }),
      requireActual: (name: string) => mocks.requireActual(name, caller()),
      requireMock: (name: string) => mocks.requireMock(name, caller()),
      isolateModulesAsync: async (work: () => unknown) => void (await mocks.isolate(work, true)),
    },
  };
}

function create(run: FileRun) {
  const mocker = new (libraryOf(run).mock.ModuleMocker)(globalThis);
  const mocks = new ModuleMocks(run, mocker);
  const modules = moduleMethodsOf(run, mocks);
  const { useFakeTimers, useRealTimers, methods } = createTimers(run, (fake) => mocker.fn(fake));
  const { options } = run.root;
  const seed = run.options.seed ?? Math.floor(Math.random() * 2 ** 31);
  const chained = {
    ...modules.chained,
    useFakeTimers,
    useRealTimers,
    clearAllMocks: () => mocker.clearAllMocks(),
    resetAllMocks: () => mocker.resetAllMocks(),
    restoreAllMocks() {
      // Before Jest 29 this left alone the mocks that are no spies, as it does again since 30.
      if (optionsOf(run).version >= 29) return mocker.restoreAllMocks();
      const spies: Set<() => void> = Reflect.get(mocker, '_spyState');
      for (const restore of spies) restore();
      spies.clear();
    },
    // Both hold for the whole file, wherever they are called.
    setTimeout: (timeout: number) => Object.assign(options, { timeout: Number(timeout) || undefined }),
    retryTimes: (retries: number) => Object.assign(options, { retries: Number(retries) || 0 }),
  };
  const jest: Record<string, unknown> = {
    ...modules.plain,
    ...methods,
    fn: mocker.fn.bind(mocker),
    spyOn: mocker.spyOn.bind(mocker),
    replaceProperty: mocker.replaceProperty.bind(mocker),
    isMockFunction: mocker.isMockFunction,
    mocked: (value: unknown) => value,
    getSeed: () => seed,
    isEnvironmentTornDown: () => run.attempt.isOver,
  };
  for (const [name, method] of Object.entries(chained)) {
    jest[name] = (...given: unknown[]): object => {
      Reflect.apply(method, undefined, given);
      return jest;
    };
  }
  return { jest, mocks, controls: chained };
}

/** `controls` are the same methods, out of a test's reach. */
export const jestOf: (run: FileRun) => ReturnType<typeof create> = perFile(create);
