import { explainCalls } from './explain.js';
import type { Format } from './format.js';
import { findImports } from './imports.js';
import { inlineChecks } from './inline.js';
import { isLibrary, type Library, type RuntimeImport } from './runtime.js';
import { type Stripped, stripAsserts } from './strip.js';
import type { Node } from './syntax.js';
import { insertStatement, type Unit } from './unit.js';
import { callsOf, findUses, VERBS } from './uses.js';

export interface InstrumentOptions {
  /** Remove `assert` and what depends on `DEBUG`. */
  strip: boolean;
  /** Make failures show their values. Stripping without it also inlines checks in loops. */
  explain: boolean;
  /** Whether a failed check here is recorded, and a bare predicate is a fault. */
  inTestCode?: boolean;
  /** For the specifier of a project's own module that re-exports `check` or `assert`, the package that it has them from. */
  reexports?: (specifier: string) => Library | undefined;
  /** What tsconfig.json has JSX compiled to, such as `h` or `preact.h`. */
  jsxFactories?: (string | undefined)[];
}

export interface Instrumented extends Stripped {
  /** What the edited code needs at run time. */
  runtime: RuntimeImport[];
}

function libraryFinder({ reexports }: InstrumentOptions): (source: string) => Library | undefined {
  return (source) => (isLibrary(source) ? source : source === 'everycheck/test' ? 'everycheck' : reexports?.(source));
}

/** The calls of `check`, `ensure` and `assert` in a unit, in order. */
export function verbCalls(unit: Unit, options: InstrumentOptions): Node[] {
  return callsOf(findUses(unit, findImports(unit), libraryFinder(options)), VERBS);
}

/** The one transform: edits a unit so that its checks explain themselves, or its asserts are gone, or both. */
export function instrument(unit: Unit, options: InstrumentOptions): Instrumented {
  const { inTestCode = false } = options;
  const imports = findImports(unit);
  const libraryOf = libraryFinder(options);
  const uses = findUses(unit, imports, libraryOf);
  const stripped: Stripped = options.strip
    ? stripAsserts(unit, uses, imports.imported, options.jsxFactories ?? [])
    : { removed: 0, warnings: [], isGone: () => false };
  // A script that only ever calls `import()` may be an ES module or CommonJS. Only the runner is sure which.
  const canImport = inTestCode || unit.hasModuleSyntax || unit.needsLowering || unit.globals.has('require');
  if (!canImport) return { ...stripped, runtime: [] };
  const remaining = uses.filter(({ node }) => !stripped.isGone(node));
  if (!options.explain) return { ...stripped, runtime: options.strip ? inlineChecks(unit, remaining) : [] };
  return { ...stripped, runtime: explainCalls(unit, remaining, { imports, libraryOf, inTestCode }) };
}

/** Adds the imports that explained code needs, in the file's own module syntax. */
export function importRuntime(unit: Unit, runtime: RuntimeImport[], format?: Format): void {
  const isModule = unit.hasModuleSyntax || format === 'module';
  for (const { specifier, name, local } of runtime) {
    // V8 treats a module's own constant as fixed, but reads an import anew each time.
    const [alias, copy] = name === 'state' ? [`${local}Import`, `const ${local} = ${local}Import;`] : [local, ''];
    const statement = isModule
      ? `import { ${name} as ${alias} } from "${specifier}";${copy}`
      : `const { ${name}: ${local} } = require("${specifier}");`;
    insertStatement(unit, unit.program, statement);
  }
}
