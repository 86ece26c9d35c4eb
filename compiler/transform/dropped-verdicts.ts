// Finds what looks like a check in test code, and can never fail.
import type { Imports } from './imports.js';
import { fixedName, isComparison, isFunction, type Node, unwrap, withWrappers } from './syntax.js';
import { findTestFunctions } from './test-calls.js';
import type { Unit } from './unit.js';
import { callsOf, PREDICATES, type Use, VERBS } from './uses.js';

export interface Verdicts {
  /** Faults whatever their values. */
  dropped: Set<Node>;
  /** Predicates that a test returns, which are faults when they are false. */
  returned: Node[];
  /** Comparisons that a test returns, likewise. */
  compared: Node[];
}

/** A predicate's call with the `await` and `!` before it. */
function verdictOf(call: Node): Node {
  const node = withWrappers(call);
  const parent = node.parent as Node;
  const passesOn = parent.type === 'AwaitExpression' || (parent.type === 'UnaryExpression' && parent.operator === '!');
  return passesOn ? verdictOf(parent) : node;
}

/** Whether the last word on an expression's value is a comparison's. A call may be false for good reason. */
function endsInComparison(outer: Node): boolean {
  const node = unwrap(outer);
  if (node.type === 'UnaryExpression') return node.operator === '!' && endsInComparison(node.argument);
  if (node.type === 'LogicalExpression') return node.operator !== '??' && endsInComparison(node.right);
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].every(endsInComparison);
  return isComparison(node);
}

function functionAround(node: Node): Node | undefined {
  let owner = node.parent;
  while (owner && !isFunction(owner)) owner = owner.parent;
  return owner ?? undefined;
}

function isLoopBody(owner: Node): boolean {
  const callee = owner.parent?.type === 'CallExpression' ? owner.parent.callee : undefined;
  return callee?.type === 'MemberExpression' && fixedName(callee.property) === 'forEach';
}

/** The verdicts in a file of test code that nothing would look at. */
export function findDroppedVerdicts(unit: Unit, uses: Use[], imports: Imports): Verdicts {
  let tests: Set<Node | undefined> | undefined;
  const isInTest = (node: Node): boolean => {
    tests ??= findTestFunctions(unit, imports);
    return tests.has(functionAround(node));
  };
  const verdicts = callsOf(uses, PREDICATES).map(verdictOf);
  const bare = verdicts.filter((node) => {
    const parent = node.parent as Node;
    if (parent.type === 'ArrowFunctionExpression') return isLoopBody(parent) || isInTest(node);
    return parent.type === 'ExpressionStatement';
  });
  // A promise is true whatever it settles to, and so is a function.
  const promises = callsOf(uses, /^rejects$/).filter((call) => withWrappers(call).parent?.type === 'LogicalExpression');
  const functions = callsOf(uses, VERBS).flatMap(({ arguments: [first] }) => (first && isFunction(first) ? first : []));
  return {
    dropped: new Set([...bare, ...promises, ...functions]),
    returned: verdicts.filter((node) => node.parent?.type === 'ReturnStatement' && isInTest(node)),
    compared: unit.results.filter((node) => endsInComparison(node) && isInTest(node)),
  };
}
