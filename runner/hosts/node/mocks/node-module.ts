// `mock.module` of `node:test`.
import { importerOf } from '../../../engine/frames.js';
import type { ModuleControl } from '../../../engine/module-control.js';

interface Options {
  defaultExport?: unknown;
  namedExports?: object;
  /** Newer versions of Node take both in one. */
  exports?: { default?: unknown };
}

/** As in Node, CommonJS gets the default export with the named ones on it. Returns what restores the module. */
export function mockModuleAsNode(
  modules: ModuleControl,
  testFile: string,
  specifier: unknown,
  options: unknown,
): () => void {
  if (typeof specifier !== 'string' && !(specifier instanceof URL)) {
    throw new TypeError('mock.module() takes the specifier of a module, as a string or a URL.');
  }
  const {
    exports: { default: whole, ...rest } = {},
    defaultExport = whole,
    namedExports = rest,
  } = (options ?? {}) as Options;
  const isPrimitive = defaultExport !== undefined && Object(defaultExport) !== defaultExport;
  const make = (): unknown =>
    isPrimitive ? { ...namedExports, default: defaultExport } : Object.assign(defaultExport ?? {}, namedExports);
  return modules.mock(String(specifier), importerOf(testFile), make);
}
