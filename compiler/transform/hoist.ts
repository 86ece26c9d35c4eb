// Moves the calls that mock modules ahead of a file's imports.
import { findImports } from './imports.js';
import { SourceError } from './source-error.js';
import { contains, eagerNodes, fixedName, isFunction, type Node, type NodeOf } from './syntax.js';
import type { Unit } from './unit.js';

/** The methods that are hoisted, for each object by which other runners offer them. */
const METHODS: Record<string, RegExp> = {
  vi: /^(mock|unmock|hoisted)$/,
  vitest: /^(mock|unmock|hoisted)$/,
  jest: /^(mock|unmock|deepUnmock|disableAutomock|enableAutomock)$/,
};

/** Whether a file may have anything to hoist. */
export function mayHoist(text: string): boolean {
  return /\bmockModule\b|\bjest as\b|\b(vi|vitest|jest)\s*\.\s*(mock|unmock|doMock|doUnmock|hoisted|deepUnmock|(dis|en)ableAutomock)\b/.test(
    text,
  );
}

/** The name that each use of an import from a runner has there. */
function runnerUses(unit: Unit): Map<Node, string> {
  const exported = new Map<Node, string>();
  for (const { source, name, binding } of findImports(unit).imported) {
    if (/^(everycheck\/test|vitest|@jest\/globals)$/.test(source))
      for (const use of binding.references) exported.set(use, name);
  }
  return exported;
}

/** The calls of methods of `vi`, wherever they stand, each with the method's name. */
function callsOfVi(unit: Unit, exported: Map<Node, string>): [NodeOf<'CallExpression'>, string][] {
  const imported = [...exported].flatMap(([use, name]) => (name === 'vi' || name === 'vitest' ? use : []));
  return [...imported, ...(unit.globals.get('vi') ?? []), ...(unit.globals.get('vitest') ?? [])].flatMap(
    ({ parent }) => {
      const call = parent?.parent;
      if (parent?.type !== 'MemberExpression' || call?.type !== 'CallExpression' || call.callee !== parent) return [];
      return [[call, fixedName(parent.property, parent.computed) ?? '']];
    },
  );
}

function createRecognizer(unit: Unit, exported: Map<Node, string>): (expression: Node | null | undefined) => boolean {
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

const INERT = /^(Literal|Template\w+|Property|(Array|Object|Unary|Binary)Expression)$/;

/** Whether a statement declares only constants that need nothing to be made, and that a call of `jest` uses. */
function declaresConstantFor(unit: Unit, statement: Node, calls: Node[]): boolean {
  if (statement.type !== 'VariableDeclaration' || statement.kind !== 'const' || calls.length === 0) return false;
  const isKey = (node: Node): boolean =>
    node.parent?.type === 'Property' && node.parent.key === node && !node.parent.computed;
  return statement.declarations.every(
    ({ id, init }) =>
      // Babel lets a factory use such a name without looking further, and so leaves it where it is.
      !/^mock/i.test(unit.textOf(id)) &&
      unit.declared.get(id)?.references.some((use) => calls.some((call) => contains(call, use))) &&
      eagerNodes(init as Node).every((node) => INERT.test(node.type) || isFunction(node) || isKey(node)),
  );
}

export function usesOfJest(unit: Unit, exported = runnerUses(unit)): Node[] {
  const imported = [...exported].flatMap(([use, name]) => (name === 'jest' ? use : []));
  return [...imported, ...(unit.globals.get('jest') ?? [])];
}

/** The statements that are hoisted calls of `jest`, wherever they stand, in their order. */
function callsOfJest(unit: Unit, exported: Map<Node, string>, isHoisted: (expression: Node) => boolean): Node[] {
  const statements = usesOfJest(unit, exported).flatMap((use) => {
    let node = use;
    while (node.parent?.start === use.start && node.type !== 'ExpressionStatement') node = node.parent;
    return node.type === 'ExpressionStatement' && isHoisted(node.expression) ? node : [];
  });
  return statements.sort((left, right) => left.start - right.start);
}

/** Jest moves a call that stands in a block to the top of that block. */
function hoistInBlocks(unit: Unit, calls: Node[]): void {
  for (const call of calls) {
    if (call.parent?.type !== 'BlockStatement' || calls.some((outer) => outer !== call && contains(outer, call)))
      continue;
    const first = call.parent.body.find((node) => !calls.includes(node) && !(node as { directive?: string }).directive);
    if (first && first.start < call.start)
      unit.edits.appendLeft(call.start, ';').appendLeft(call.end, ';').move(call.start, call.end, first.start);
  }
}

/** Vitest 5 refuses a call that it would hoist out of a function or block (hoistMocks.ts in @vitest/mocker). */
export function refuseNestedMocks(unit: Unit): void {
  for (const [call, method] of callsOfVi(unit, runnerUses(unit))) {
    if (!METHODS.vi?.test(method)) continue;
    let outer: Node | null | undefined = call.parent;
    while (
      outer &&
      /^(AwaitExpression|ExpressionStatement|VariableDeclarat(or|ion)|ExportNamedDeclaration)$/.test(outer.type)
    )
      outer = outer.parent;
    if (outer === unit.program) continue;
    const message = `vi.${method}() is hoisted above the imports, so it must stand at the top level of the module`;
    throw new SourceError(message, unit.placeOf(call));
  }
}

/** Moves the mocking calls to the top of a JavaScript unit, with the text from `sequel` after them. It is not called if there are none. */
export function hoistMocks(unit: Unit, sequel: () => string): void {
  const exported = runnerUses(unit);
  const isHoisted = createRecognizer(unit, exported);
  const nested: Node[] = [];
  for (const [
    {
      arguments: [argument],
      parent,
    },
    method,
  ] of callsOfVi(unit, exported)) {
    // `vi.mock(import('./path'))` names a module for the sake of its types, and does not load it.
    if (argument?.type === 'ImportExpression' && /^(mock|unmock|doMock|doUnmock)$/.test(method))
      unit.edits.update(argument.start, argument.source.start, '(');
    // Vitest takes these out of any function or block.
    const isNested = parent?.type === 'ExpressionStatement' && parent.parent !== unit.program;
    if (isNested && METHODS.vi?.test(method)) nested.push(parent);
  }
  const statements = unit.program.body.filter((node) => !(node as { directive?: string }).directive);
  const isCall = (statement: Node): boolean =>
    statement.type === 'ExpressionStatement'
      ? isHoisted(statement.expression)
      : statement.type === 'VariableDeclaration' && statement.declarations.some(({ init }) => isHoisted(init));
  const ofJest = callsOfJest(unit, exported, isHoisted);
  hoistInBlocks(unit, ofJest);
  if (!statements.some(isCall) && nested.length === 0) return;
  const top = statements.filter(
    (statement) => isCall(statement) || requiresRunner(unit, statement) || declaresConstantFor(unit, statement, ofJest),
  );
  const first = statements.find((statement) => !top.includes(statement));
  const isApart = (inner: Node): boolean =>
    ![...top, ...nested].some((outer) => outer.start < inner.start && inner.end <= outer.end);
  for (const statement of [...top, ...nested.filter(isApart)].sort((left, right) => left.start - right.start)) {
    unit.edits.appendLeft(statement.end, ';');
    if (!first || statement.start < first.start) continue;
    unit.edits.appendLeft(statement.start, ';');
    unit.edits.move(statement.start, statement.end, first.start);
  }
  if (first) unit.edits.prependRight(first.start, sequel());
  else unit.edits.append(`\n${sequel()}`);
}
