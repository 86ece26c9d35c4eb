// The `jest` of one file.
import { type FileRun, importerOf, unpatched } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import { circusOf, type Retries, timeoutFrom } from './circus.js';
import { libraryOf, optionsOf } from './library.js';
import { ModuleMocks } from './module-mocks.js';
import { teardownOf } from './teardown.js';
import { createTimers } from './timers.js';

type Factory = () => unknown;
type MockOptions = { virtual?: boolean };

/** `resetModules` also forgets the calls of the mock functions that are globals. */
function clearGlobalMocks(): void {
  for (const name of Object.keys(globalThis)) {
    const value = Object.getOwnPropertyDescriptor(globalThis, name)?.value;
    if (typeof value === 'function' && value._isMockFunction === true) value.mockClear();
  }
}

function moduleMethodsOf(run: FileRun, mocks: ModuleMocks, clearLegacyTimers: () => void) {
  // In Jest each module has a `jest` of its own, from which names count.
  const caller = (): string => importerOf(run.assignment.file);
  const mock = (name: string, factory?: Factory, options?: MockOptions): void =>
    mocks.mock(name, caller(), factory, options?.virtual);
  const unmock = (name: string): void => mocks.unmock(name, caller());
  const createMockFromModule = (name: string): unknown => mocks.generate(name, caller());
  const enableAutomock = (): void => void Object.assign(mocks, { isAutomatic: true });
  const disableAutomock = (): void => void Object.assign(mocks, { isAutomatic: false });
  return {
    chained: {
      ...{ mock, doMock: mock, unmock, dontMock: unmock },
      deepUnmock: (name: string) => mocks.unmock(name, caller(), true),
      unstable_unmockModule: (name: string) => mocks.unmockModule(name, caller()),
      setMock: (name: string, value: unknown) => mock(name, () => value),
      unstable_mockModule: (name: string, factory: Factory, options?: MockOptions) =>
        mocks.mockModule(name, caller(), factory, options?.virtual),
      onGenerateMock: (review: ModuleMocks['reviewers'][number]) => mocks.reviewers.push(review),
      resetModules(): void {
        mocks.reset();
        unpatched(clearGlobalMocks);
        clearLegacyTimers();
      },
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
  const timers = createTimers(run, (fake) => mocker.fn(fake));
  const { useFakeTimers, useRealTimers, countFakeTimers, methods } = timers;
  const modules = moduleMethodsOf(run, mocks, timers.clearLegacyTimers);
  const circus = circusOf(run);
  const seed = optionsOf(run).globalConfig.seed ?? run.options.seed ?? Math.floor(Math.random() * 2 ** 31);
  const restoreSpies = (): void => {
    const spies: Set<() => void> = Reflect.get(mocker, '_spyState');
    for (const restore of spies) restore();
    spies.clear();
  };
  const chained = {
    ...modules.chained,
    useFakeTimers,
    useRealTimers,
    clearAllMocks: () => mocker.clearAllMocks(),
    resetAllMocks: () => mocker.resetAllMocks(),
    // Only Jest 29 also resets the mocks that are no spies.
    restoreAllMocks: () => (optionsOf(run).version >= 29 ? mocker.restoreAllMocks() : restoreSpies()),
    setTimeout: (timeout: number) => Object.assign(circus, { testTimeout: timeoutFrom(timeout) }),
    retryTimes: (count: number, options?: Partial<Retries>) =>
      Object.assign(circus, { retries: { ...options, count: Number.parseInt(String(count), 10) || 0 } }),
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
    isEnvironmentTornDown: () => teardownOf(run).isDone,
  };
  for (const [name, method] of Object.entries(chained)) {
    jest[name] = (...given: unknown[]): object => {
      Reflect.apply(method, undefined, given);
      return jest;
    };
  }
  return { jest, mocks, mocker, countFakeTimers, controls: { ...chained, restoreSpies } };
}

/** `controls` are the same methods, out of a test's reach. */
export const jestOf: (run: FileRun) => ReturnType<typeof create> = perFile(create);
