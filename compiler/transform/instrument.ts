import { explainCalls, RUNTIME, type RuntimeName } from './explain.js';
import { findImports } from './imports.js';
import { type Stripped, stripAsserts } from './strip.js';
import { PREFIX } from './syntax.js';
import type { Unit } from './unit.js';
import { insertStatement } from './unit.js';
import { findUses } from './uses.js';

export interface InstrumentOptions {
  /** Remove `assert` and what depends on `DEBUG`. */
  strip: boolean;
  /** Make failures show their values. */
  explain: boolean;
  /** Whether a failed check here is recorded, and a bare predicate is a fault. */
  inTestCode?: boolean;
  /** Accepts the specifiers of a project's own modules that re-export the verbs. */
  reexports?: (specifier: string) => boolean;
  /** What tsconfig.json has JSX compiled to, such as `h` or `preact.h`. */
  jsxFactories?: (string | undefined)[];
}

export interface Instrumented extends Stripped {
  /** What the edited code needs from the run-time module. */
  runtime: RuntimeName[];
}

/** The one transform: edits a unit so that its checks explain themselves, or its asserts are gone, or both. */
export function instrument(unit: Unit, options: InstrumentOptions): Instrumented {
  const imports = findImports(unit);
  const isOurs = (source: string): boolean => /^everycheck(\/test)?$/.test(source) || !!options.reexports?.(source);
  const uses = findUses(unit, imports, isOurs);
  const stripped: Stripped = options.strip
    ? stripAsserts(unit, uses, imports.imported, options.jsxFactories ?? [])
    : { removed: 0, warnings: [], isGone: () => false };
  // A script that only ever calls `import()` may be an ES module or CommonJS, so it has no sure way to import.
  const canImport = unit.hasModuleSyntax || unit.needsLowering || unit.globals.has('require');
  const remaining = options.explain && canImport ? uses.filter(({ node }) => !stripped.isGone(node)) : [];
  const modules = imports.imported.flatMap(({ name, binding }) => (name === '*' ? binding.references : []));
  const runtime = [...explainCalls(unit, remaining, modules, options.inTestCode ?? false)];
  return { ...stripped, runtime };
}

/** Adds the import that explained code needs, in the file's own module syntax. */
export function importRuntime(unit: Unit, names: RuntimeName[]): void {
  if (names.length === 0) return;
  const list = (link: string): string => names.map((name) => `${name}${link}${PREFIX}${name}`).join(', ');
  const statement = unit.hasModuleSyntax
    ? `import { ${list(' as ')} } from "${RUNTIME}";`
    : `const { ${list(': ')} } = require("${RUNTIME}");`;
  insertStatement(unit, unit.program, statement);
}
