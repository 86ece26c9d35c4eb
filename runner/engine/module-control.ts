/** The module that a mock stands in for. */
export interface ActualModule {
  require(): unknown;
  import(): Promise<object>;
}

/** Makes what importers get in place of a module. A promise of it will do for `import`, but not for `require`. */
export type ModuleFactory = (actual: ActualModule) => unknown;

export interface MockOptions {
  isVirtual?: boolean;
  /** The factory may call `actual.require`, for which a browser must load the module beforehand. */
  requiresActual?: boolean;
}

/** What tests can ask of the loader. A specifier means what it would in an import of the file `importer`. */
export interface ModuleControl {
  /** Replaces a module for all that load it later in this file. A virtual one need not exist. Returns its undoing. */
  mock(specifier: string, importer: string, factory: ModuleFactory, options?: MockOptions): () => void;
  unmock(specifier: string, importer: string): void;
  actual(specifier: string, importer: string): ActualModule;
  /** As `import()` in that file, mocks included. */
  import(specifier: string, importer: string): Promise<object>;
  /** Resolves when no `import()` is under way. */
  settled(): Promise<void>;
  /** A file's path, or the name of one of Node's modules. */
  resolve(specifier: string, importer: string): string;
  /** Has modules evaluated again when they are next loaded. Mocks stay, and their factories run again. */
  reset(options?: { keeps?: (file: string) => boolean }): void;
  /** Like `reset`, until the function that it returns is called. */
  isolate(): () => void;
  /** If `object` is a namespace, an object on which replacing `name` replaces that export for every importer. */
  patchable(object: unknown, name: PropertyKey): object | undefined;
  /** The bytes of a file that are running. */
  bytesOf(file: string): Uint8Array | undefined;
}

/** The loader, for a call that cannot do without it. */
export function needing(modules: ModuleControl | undefined, caller: string): ModuleControl {
  if (modules) return modules;
  throw new Error(`${caller} needs everycheck's loader. Run this file with: npx everycheck`);
}

/** Lets CommonJS that was compiled from `import` find the default export of a mock. */
export function markAsModule(exports: unknown): unknown {
  if (exports instanceof Promise) return exports.then(markAsModule);
  const fields = Object(exports) as object;
  if ('default' in fields && !('__esModule' in fields)) Reflect.defineProperty(fields, '__esModule', { value: true });
  return exports;
}
