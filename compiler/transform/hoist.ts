// Moves the calls that mock modules ahead of a file's imports.
import { findImports } from './imports.js';
import { fixedName, type Node, type NodeOf } from './syntax.js';
import type { Unit } from './unit.js';

/** The methods that are hoisted, for each object by which other runners offer them. */
const METHODS: Record<string, RegExp> = {
  vi: /^(mock|unmock|hoisted)$/,
  vitest: /^(mock|unmock|hoisted)$/,
  jest: /^(mock|unmock|deepUnmock|disableAutomock|enableAutomock)$/,
};

/** Whether a file may have anything to hoist. */
export function mayHoist(text: string): boolean {
  return /\bmockModule\b|\b(vi|vitest|jest)\s*\.\s*(mock|unmock|hoisted|deepUnmock|(dis|en)ableAutomock)\b/.test(text);
}

function createRecogniser(unit: Unit): (expression: Node | null | undefined) => boolean {
  const exported = new Map<Node, string>();
  for (const { source, name, binding } of findImports(unit).imported) {
    if (/^(everycheck\/test|vitest|@jest\/globals)$/.test(source))
      for (const use of binding.references) exported.set(use, name);
  }
  /** The export, or the global, that an expression stands for. */
  const nameOf = (node: Node): string | undefined => {
    if (node.type === 'MemberExpression')
      return exported.get(node.object) === '*' ? fixedName(node.property, node.computed) : undefined;
    return exported.get(node) ?? (node.type === 'Identifier' && !unit.resolved.has(node) ? node.name : undefined);
  };
  return function isHoisted(expression): boolean {
    const call = expression?.type === 'AwaitExpression' ? expression.argument : expression;
    if (call?.type !== 'CallExpression') return false;
    const { callee } = call;
    if (nameOf(callee) === 'mockModule') return true;
    if (callee.type !== 'MemberExpression') return false;
    const owner = nameOf(callee.object) ?? '';
    // Jest's calls can be chained.
    if (callee.object.type === 'CallExpression') return isHoisted(callee.object);
    return Object.hasOwn(METHODS, owner) && !!METHODS[owner]?.test(fixedName(callee.property, callee.computed) ?? '');
  };
}

/** Whether a statement takes something from the runner by `require`, which the hoisted calls then need. */
function requiresRunner(unit: Unit, statement: Node): boolean {
  return (
    statement.type === 'VariableDeclaration' &&
    /^[^=]*=\s*require\(["'](everycheck\/test|vitest|@jest\/globals)["']\);?$/.test(unit.textOf(statement))
  );
}

/** Moves them to the top of a JavaScript unit, and has `marker` follow them. Returns whether there were any. */
export function hoistMocks(unit: Unit, marker: string): boolean {
  const isHoisted = createRecogniser(unit);
  const statements = unit.program.body.filter((node) => !(node as { directive?: string }).directive);
  const isCall = (statement: Node): boolean =>
    statement.type === 'ExpressionStatement'
      ? isHoisted(statement.expression)
      : statement.type === 'VariableDeclaration' && statement.declarations.some(({ init }) => isHoisted(init));
  if (!statements.some(isCall)) return false;
  const hoisted = statements.filter((statement) => isCall(statement) || requiresRunner(unit, statement));
  const first = statements.find((statement) => !hoisted.includes(statement));
  for (const statement of hoisted) {
    // `vi.mock(import('./path'))` names a module for the sake of its types, and does not load it.
    const [argument] =
      ((statement as NodeOf<'ExpressionStatement'>).expression as NodeOf<'CallExpression'> | undefined)?.arguments ??
      [];
    if (argument?.type === 'ImportExpression') unit.edits.update(argument.start, argument.source.start, '(');
    unit.edits.appendLeft(statement.end, ';');
    if (!first || statement.start < first.start) continue;
    unit.edits.appendLeft(statement.start, ';');
    unit.edits.move(statement.start, statement.end, first.start);
  }
  if (first) unit.edits.prependRight(first.start, marker);
  else unit.edits.append(`\n${marker}`);
  return true;
}
