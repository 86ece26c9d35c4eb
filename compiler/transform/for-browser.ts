// The two edits to a module that a browser loads by itself. The project's Vite compiles it between them.
import type { SourceMap } from 'magic-string';
import { hoistMocks, mayHoist, refuseNestedMocks } from './hoist.js';
import { importedName } from './imports.js';
import { type InstrumentOptions, importRuntime, instrument } from './instrument.js';
import { fixedName, type Node, type NodeOf, PREFIX } from './syntax.js';
import { parseUnit, type Unit } from './unit.js';
import { accessText, namespaceName, redirect } from './unwrap-module.js';

type Edited = { code: string; map: SourceMap } | undefined;

export interface BrowserRewrites {
  /** An expression for the page's runner. It is undefined in a web worker. */
  runner: string;
  /** The modules that hoisted calls need, and that are never mocked. */
  isRunnerModule(specifier: string): boolean;
  refusesNestedMocks: boolean;
  /** As in Vitest, all modules share one `import.meta.env`, and the runner knows of every `import()`. */
  actsAsVitest: boolean;
  file: string;
}

function resultOf({ edits }: Unit, source: string): Edited {
  return edits.hasChanged()
    ? { code: edits.toString(), map: edits.generateMap({ source, hires: 'boundary' }) }
    : undefined;
}

/** Explains the checks of a file as it was written. `name` is its path from the root. */
export function explainForBrowser(text: string, name: string, file: string, options: InstrumentOptions): Edited {
  const unit = parseUnit(text.replace(/^\ufeff/, ''), name);
  importRuntime(unit, instrument(unit, options).runtime, 'module');
  return resultOf(unit, file);
}

/** Removes an import statement, and gives the code that does its work later. */
function deferImport(unit: Unit, statement: NodeOf<'ImportDeclaration'>, index: number): string {
  const constants = statement.specifiers.map((item) => {
    const access = accessText(index, importedName(item));
    const { references = [] } = unit.declared.get(item.local) ?? {};
    const isExported = (reference: Node): boolean => reference.parent?.type === 'ExportSpecifier';
    for (const reference of references) if (!isExported(reference)) redirect(unit, reference, access);
    return references.some(isExported) ? `const ${item.local.name} = ${access};` : '';
  });
  unit.edits.update(statement.start, statement.end, ';');
  return `const ${namespaceName(index)} = await import(${unit.textOf(statement.source)});${constants.join('')}`;
}

function deferImports(unit: Unit, { isRunnerModule }: BrowserRewrites): string {
  const statements = unit.program.body.flatMap((node) =>
    node.type === 'ImportDeclaration' && !isRunnerModule(node.source.value) ? node : [],
  );
  return statements.map((statement, index) => deferImport(unit, statement, index)).join('');
}

function redirectMetas(unit: Unit, { runner, file }: BrowserRewrites): void {
  const values: Record<string, string> = {
    env: `${runner}?.env ?? import.meta.env`,
    vitest: `${runner}?.inSourceApiOf(${JSON.stringify(file)})`,
  };
  for (const { parent } of unit.importMetas) {
    const name = parent?.type === 'MemberExpression' ? fixedName(parent.property, parent.computed) : undefined;
    if (!parent || (name !== 'env' && name !== 'vitest')) continue;
    // It begins with a word, as before, so that it cannot continue the line above.
    unit.edits.update(parent.start, parent.end, `Array.of(${values[name]})[0]`);
  }
}

function trackImports(unit: Unit, { runner }: BrowserRewrites): void {
  const isMockTarget = ({ parent }: Node): boolean =>
    parent?.type === 'CallExpression' && /\.(do)?(un)?mock$/i.test(unit.textOf(parent.callee));
  const loads = unit.loads.filter((load) => load.type === 'ImportExpression' && !isMockTarget(load));
  for (const { start, end } of loads) unit.edits.prependRight(start, `${PREFIX}track(`).appendLeft(end, ')');
  if (loads.length > 0)
    unit.edits.append(`\nfunction ${PREFIX}track(loading) { ${runner}?.track(loading); return loading; }`);
}

/** Has the calls that mock modules run before the imports of a compiled module. */
export function rewriteForBrowser(code: string, name: string, rewrites: BrowserRewrites): Edited {
  const unit = parseUnit(code, name, { language: 'js', packageType: 'module', isOutput: true });
  if (rewrites.actsAsVitest) {
    redirectMetas(unit, rewrites);
    trackImports(unit, rewrites);
  }
  if (mayHoist(code)) {
    if (rewrites.refusesNestedMocks) refuseNestedMocks(unit);
    hoistMocks(unit, () => deferImports(unit, rewrites));
  }
  return resultOf(unit, rewrites.file);
}
