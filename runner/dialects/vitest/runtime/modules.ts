// The methods of `vi` for modules.
import { isAbsolute } from 'node:path';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import type { FileRun } from '../../../engine/index.js';
import { type ActualModule, importerOf, needing } from '../../../engine/index.js';
import { nextTurn } from '../../../platform/originals.js';
import { manualMockOfFile, manualMockOfPackage } from '../../common/runtime/manual-mocks.js';
import { automock } from './automock.js';
import { optionsOf, type Untyped } from './file.js';

type Factory = ((importOriginal: () => Promise<object>) => unknown) | { spy?: boolean } | undefined;

/** What a factory made, as a module that complains of an export which it lacks. */
function asModule(made: unknown, specifier: string): object {
  if (typeof made !== 'object' || made === null || Array.isArray(made)) {
    throw new TypeError(`The factory of vi.mock('${specifier}') must return an object, such as { default: … }.`);
  }
  return new Proxy(made, {
    get(exports, name) {
      if (name === '__esModule') return true;
      if (name in exports || typeof name === 'symbol' || name === 'then') return Reflect.get(exports, name);
      throw new Error(`No "${name}" export is defined on the "${specifier}" mock. Return it from the factory.`);
    },
  });
}

export function createModuleMethods(run: FileRun): Record<string, Untyped> {
  const modules = needing(run.modules, 'vi');
  const callerOf = (method: string, specifier: unknown): string => {
    if (typeof specifier === 'string') return importerOf(run.assignment.file);
    throw new TypeError(`vi.${method}() expects a string path, but received a ${typeof specifier}`);
  };

  /** The module's mock from `__mocks__`, or else an automatic one. */
  async function mockedExportsOf(
    specifier: string,
    importer: string,
    actual: ActualModule,
    spies = false,
  ): Promise<object> {
    const find = (): string | undefined => {
      const path = resolveOrNot(specifier, importer);
      const isOwn = path && isAbsolute(path) && !isInNodeModules(path);
      const isBare = !/^[./]/.test(specifier);
      return (
        (isOwn && manualMockOfFile(path)) ||
        (isBare ? manualMockOfPackage(specifier, [optionsOf(run).root]) : undefined)
      );
    };
    const manual = spies ? undefined : find();
    if (manual) return modules.actual(manual, importer).import();
    const exports = await actual.import();
    const mock = automock(run, exports, spies);
    // CommonJS without a default export is its own.
    if (!(Symbol.toStringTag in exports) && !('default' in mock)) mock.default = mock;
    return Object.defineProperty(mock, '__esModule', { value: true });
  }

  function resolveOrNot(specifier: string, importer: string): string | undefined {
    try {
      return modules.resolve(specifier, importer);
    } catch {
      return undefined;
    }
  }

  function mock(specifier: string, factory?: Factory): object {
    const importer = callerOf('mock', specifier);
    const make = (actual: ActualModule): unknown => {
      if (typeof factory !== 'function') return mockedExportsOf(specifier, importer, actual, factory?.spy);
      const made = factory(() => actual.import());
      return made instanceof Promise ? made.then((value) => asModule(value, specifier)) : asModule(made, specifier);
    };
    // What a factory made outlives `resetModules`.
    let made: unknown;
    const makeOnce = (actual: ActualModule): unknown => {
      made ??= make(actual);
      return made;
    };
    return { [Symbol.dispose]: modules.mock(specifier, importer, makeOnce, { isVirtual: true }) };
  }

  function unmock(specifier: string): void {
    const importer = callerOf('unmock', specifier);
    if (resolveOrNot(specifier, importer)) modules.unmock(specifier, importer);
  }

  return {
    mock: (specifier: string, factory?: Factory): void => void mock(specifier, factory),
    doMock: mock,
    unmock,
    doUnmock: unmock,
    hoisted: (factory: () => unknown) => factory(),
    importActual: async (specifier: string) => modules.actual(specifier, callerOf('importActual', specifier)).import(),
    async importMock(specifier: string): Promise<object> {
      const importer = callerOf('importMock', specifier);
      return mockedExportsOf(specifier, importer, modules.actual(specifier, importer));
    },
    dynamicImportSettled: () => nextTurn().then(() => modules.settled().then(nextTurn)),
  };
}
