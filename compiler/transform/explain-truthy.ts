// Finds the places in test code where a promise or a function could be taken for true. Only the values can tell, so
// these places are watched when they run.
import { type ListCall, listCallOf } from './capture.js';
import { isFunction, type Node, type NodeOf, startsStatement, unwrap, walk, withWrappers } from './syntax.js';
import type { Unit } from './unit.js';

/** The methods of an array that take their callback's result for true or false. */
const TESTING_METHODS = /^(every|some|filter|find(Last)?(Index)?)$/;

function outermostFunctionOf(inner: Node): Node | undefined {
  let found: Node | undefined;
  for (let node = inner.parent; node; node = node.parent) if (isFunction(node)) found = node;
  return found;
}

/**
 * The calls of `every` and its like in the functions that make checks, and in checks at the top level. Other code may
 * run before the file's imports have, as the factory of a mock does.
 */
export function findListCalls(verbCalls: Node[]): ListCall[] {
  const calls: ListCall[] = [];
  for (const root of new Set(verbCalls.map((call) => outermostFunctionOf(call) ?? call))) {
    walk(root, true, (node) => {
      const call = node.type === 'CallExpression' ? listCallOf(node) : undefined;
      // A parenthesis at the start of a statement could join it to the line before.
      if (call && TESTING_METHODS.test(call.method) && !startsStatement(node)) calls.push(call);
      return true;
    });
  }
  return [...new Map(calls.map((call) => [call.callback, call])).values()];
}

/**
 * The operands before each `&&` of a check's condition; the check itself sees the last. One that the condition
 * goes on to use is a guard, as in `handler && handler() === 1`.
 */
export function findOperands({ arguments: [condition] }: NodeOf<'CallExpression'>, unit: Unit): Node[] {
  const operands: Node[] = [];
  for (let node = condition && unwrap(condition); node?.type === 'LogicalExpression' && node.operator === '&&'; ) {
    node = unwrap(node.left);
    const operand = node.type === 'LogicalExpression' ? unwrap(node.right) : node;
    const mayBeAnything = /^(Identifier|(Member|Call|Chain)Expression)$/.test(operand.type);
    const rest = unit.text.slice(operand.end, condition?.end);
    if (mayBeAnything && !rest.includes(unit.textOf(operand))) operands.push(withWrappers(operand));
  }
  return operands;
}
