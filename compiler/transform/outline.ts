// Facts about a file that the runner needs without running it.
import { declaredSpecifierOf, specifierOf } from './imports.js';
import { commonJsVariables } from './module-wrappers.js';
import { fixedName, isTypeOnly, type Node, walk } from './syntax.js';
import { parseUnit } from './unit.js';

/** The specifiers that a file loads, and whether it also loads some that only running it would show. */
export function importsOf(text: string, name: string): { specifiers: string[]; isComplete: boolean } {
  const { program, loads, globals } = parseUnit(text, name);
  const declared = program.body.filter((statement) => !isTypeOnly(statement)).map(declaredSpecifierOf);
  const literals = loads.map(specifierOf);
  const makesRequire = !globals.has('require') && text.includes('createRequire');
  return {
    specifiers: [...declared, ...literals].flatMap((literal) => (literal && fixedName(literal)) ?? []),
    isComplete: !literals.includes(undefined) && !makesRequire,
  };
}

/** Whether anything of a file is left to run once its types are gone. */
export function hasCode(text: string, name: string): boolean {
  return parseUnit(text, name).program.body.some((statement) => {
    const { declaration, specifiers } = statement as { declaration?: Node | null; specifiers?: Node[] };
    if (isTypeOnly(statement) || (declaration && isTypeOnly(declaration))) return false;
    if (statement.type === 'ImportDeclaration') return statement.specifiers.length === 0;
    return statement.type !== 'ExportNamedDeclaration' || !!declaration || !specifiers?.every(isTypeOnly);
  });
}

/** The variables of CommonJS that a file uses without declaring them. */
export function commonJsVariablesIn(text: string, name: string): string[] {
  return commonJsVariables(parseUnit(text, name));
}

/** The first and last line of each call in a file. */
export function callSpans(text: string, name: string): [first: number, last: number][] {
  const unit = parseUnit(text, name);
  const spans: [number, number][] = [];
  walk(unit.program, true, (node) => {
    if (node.type === 'CallExpression') spans.push([unit.placeOf(node).line, unit.placeOf({ start: node.end }).line]);
    return true;
  });
  return spans;
}
