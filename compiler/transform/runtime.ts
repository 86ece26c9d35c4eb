// The two packages that export `check`, `ensure` and `assert`, and what explained code imports from them.
import { PREFIX } from './syntax.js';

export type Library = 'everycheck' | 'everycheck-core';

/** Whether a specifier names the entry that has `assert` and `DEBUG`. */
export function isLibrary(specifier: string): specifier is Library {
  return specifier === 'everycheck' || specifier === 'everycheck-core';
}

/** What edited code takes from a library: its module, its name there, and its name in the code. */
export interface RuntimeImport {
  specifier: string;
  name: string;
  local: string;
}

/** An export of a library's run-time half. Each copy explains only its own checks. */
export function runtimeImport(library: Library, name: 'explain' | 'follow' | 'reportBare' | 'state'): RuntimeImport {
  const local = PREFIX + name + (library === 'everycheck' ? '' : 'Core');
  return { specifier: `${library}/internal/explain`, name, local };
}
