// Which expressions are conditions, and the constants that replace them.
import { isComparison, type Node, unwrap, withWrappers } from '../transform/syntax.js';

const LOOP = /^(While|DoWhile|For)Statement$/;

const isAndOr = (node: Node): boolean => node.type === 'LogicalExpression' && node.operator !== '??';

/** Whether a node is a call, perhaps negated, awaited or optional. */
function isCall(node: Node): boolean {
  const inner = unwrap(node);
  if (inner.type === 'ChainExpression') return isCall(inner.expression);
  if (inner.type === 'AwaitExpression') return isCall(inner.argument);
  return inner.type === 'UnaryExpression'
    ? inner.operator === '!' && isCall(inner.argument)
    : inner.type === 'CallExpression';
}

function isTest(node: Node): boolean {
  const parent = node.parent as Node & { test?: Node };
  return parent.test === node && parent.type !== 'SwitchCase';
}

function isChecked(node: Node, checks: Set<Node>): boolean {
  const { parent } = node;
  return parent?.type === 'CallExpression' && checks.has(parent) && parent.arguments[0] === node;
}

/** Whether only the truth of a node matters where it stands. In `a() || b()` by itself, the values do. */
function isUsedAsCondition(node: Node, checks: Set<Node>): boolean {
  const outer = withWrappers(node);
  const parent = outer.parent as Node;
  if (isTest(outer) || isChecked(outer, checks)) return true;
  if (parent.type === 'UnaryExpression') return parent.operator === '!';
  if (parent.type !== 'LogicalExpression' || !isAndOr(parent)) return false;
  return (parent.operator === '&&' && parent.left === outer) || isUsedAsCondition(parent, checks);
}

/**
 * The constants that can stand for a node, but for those that would repeat another mutant or never end. `checks` are
 * the calls of `check` and `ensure`.
 */
export function constantsFor(node: Node, checks: Set<Node>): string[] {
  if (isTest(node)) return LOOP.test((node.parent as Node).type) ? ['false'] : ['true', 'false'];
  const outer = withWrappers(node).parent as Node;
  const operator = outer.type === 'LogicalExpression' && outer.operator;
  const isOperandCall = isAndOr(outer) && node === unwrap(node) && isCall(node) && isUsedAsCondition(node, checks);
  if (isComparison(node) || isAndOr(node) || isOperandCall)
    return operator === '&&' ? ['true'] : operator === '||' ? ['false'] : ['true', 'false'];
  // A check that always fails is noticed by any test that reaches it.
  return isChecked(node, checks) ? ['true'] : [];
}
