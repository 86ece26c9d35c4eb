// Other runners' libraries in a frame. It also stands in for dialects/common/runtime/library.ts.
import type { FileRun } from '../../../engine/file-run.js';
import { LIBRARIES_GLOBAL, OWN_PATH } from '../protocol.js';
import { bridge } from './server.js';

type Library = (process: object) => (exports: object, require: (name: string) => unknown, module: object) => void;

/** All that the libraries use of Node: Vitest 3's asks whether it may print in colour. */
const PROCESS = { env: {} };
const MODULES: Record<string, unknown> = { tty: { isatty: () => false } };

// biome-ignore lint/security/noGlobalEval: a library that is first needed in mid-test must be there at once
const evaluate = globalThis.eval;

/** Evaluates one of the bundles of scripts/bundles. */
export function loadLibrary<Exports>(name: string): Exports {
  const find = (): Library | undefined => Reflect.get(globalThis, LIBRARIES_GLOBAL)?.[name];
  if (!find()) evaluate(bridge.fetchNow(`${OWN_PATH}library/${name}.js`));
  const module = { exports: {} };
  find()?.(PROCESS)(module.exports, (specifier) => MODULES[specifier], module);
  return module.exports as Exports;
}

/** A frame runs one file, so what is made for that file is made once. */
export function perFile<Value>(create: (run: FileRun) => Value): (run: FileRun) => Value {
  let made: { value: Value } | undefined;
  return (run) => {
    made ??= { value: create(run) };
    return made.value;
  };
}

export function libraryPerFile<Exports>(name: string): (run: FileRun) => Exports {
  return perFile(() => loadLibrary<Exports>(name));
}
