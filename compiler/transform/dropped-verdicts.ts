// Finds what looks like a check in test code, and can never fail.
import type { Imports } from './imports.js';
import { fixedName, isComparison, isFunction, type Node, unwrap, walk, withWrappers } from './syntax.js';
import { findTestFunctions } from './test-calls.js';
import type { Unit } from './unit.js';
import { callsOf, PREDICATES, type Use } from './uses.js';

export interface Verdicts {
  /** Faults whatever their values. */
  dropped: Set<Node>;
  /** Predicates that a test returns, which are faults when they are false. */
  returned: Set<Node>;
  /** Comparisons that a test returns or has as statements, likewise. */
  compared: Node[];
}

/** The methods whose result is made of their callback's. */
const COMBINING = /^(every|some|map|flatMap)$/;

function functionAround(node: Node): Node | undefined {
  let owner = node.parent;
  while (owner && !isFunction(owner)) owner = owner.parent;
  return owner ?? undefined;
}

function methodOf(node: Node | null | undefined): string {
  const callee = node?.type === 'CallExpression' ? unwrap(node.callee) : undefined;
  return (callee?.type === 'MemberExpression' && fixedName(callee.property, callee.computed)) || '';
}

/** The function whose result this expression is, if it is one. */
function functionReturning(node: Node): Node | undefined {
  const parent = node.parent as Node;
  const isResult =
    parent.type === 'ReturnStatement' || (parent.type === 'ArrowFunctionExpression' && parent.body === node);
  return isResult ? functionAround(node) : undefined;
}

/** The expression that takes this one's value for its own, and does nothing else with it. */
function heirOf(node: Node): Node | undefined {
  const parent = node.parent as Node;
  switch (parent.type) {
    case 'AwaitExpression':
    case 'ChainExpression':
    case 'ArrayExpression':
      return parent;
    case 'UnaryExpression':
      return parent.operator === '!' ? parent : undefined;
    case 'BinaryExpression':
      return isComparison(parent) ? parent : undefined;
    // The left side decides whether the right one runs, as in `equal(a, b) || fail()`.
    case 'LogicalExpression':
      return parent.right === node ? parent : undefined;
    case 'ConditionalExpression':
      return parent.test === node ? undefined : parent;
    case 'SequenceExpression':
      return parent.expressions.at(-1) === node ? parent : undefined;
    case 'CallExpression':
      return methodOf(parent) === 'all' && parent.arguments[0] === node ? parent : undefined;
    default: {
      const call = functionReturning(node)?.parent;
      return COMBINING.test(methodOf(call)) ? (call as Node) : undefined;
    }
  }
}

/** The widest expression whose value is a predicate's verdict, or is made of it. */
function verdictOf(call: Node): Node {
  const node = withWrappers(call);
  const heir = heirOf(node);
  return heir ? verdictOf(heir) : node;
}

/** Whether the last word on an expression's value is a comparison's. A call may be false for good reason. */
function endsInComparison(outer: Node): boolean {
  const node = unwrap(outer);
  if (node.type === 'UnaryExpression') return node.operator === '!' && endsInComparison(node.argument);
  if (node.type === 'LogicalExpression') return node.operator !== '??' && endsInComparison(node.right);
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].every(endsInComparison);
  const callback =
    node.type === 'CallExpression' && /^(every|some)$/.test(methodOf(node)) ? node.arguments[0] : undefined;
  return callback?.type === 'ArrowFunctionExpression' ? endsInComparison(callback.body) : isComparison(node);
}

/** The comparisons whose value a test returns, or drops as a statement or as the result of a `forEach` callback. */
function findIgnoredComparisons(unit: Unit, isInTest: (node: Node) => boolean): Node[] {
  const found = unit.results.filter((node) => endsInComparison(node) && (isInTest(node) || isInForEach(node)));
  walk(unit.program, true, (node) => {
    // As a statement, `some` is a loop that can stop early.
    if (
      node.type === 'ExpressionStatement' &&
      methodOf(node.expression) !== 'some' &&
      endsInComparison(node.expression) &&
      isInTest(node)
    )
      found.push(node.expression);
    return true;
  });
  return found;
}

function isTakenAsBoolean(node: Node): boolean {
  const parent = node.parent as Node;
  return parent.type === 'LogicalExpression' || ('test' in parent && parent.test === node);
}

function isInForEach(node: Node): boolean {
  return node.parent?.type === 'ArrowFunctionExpression' && methodOf(node.parent.parent) === 'forEach';
}

/** The verdicts in a file of test code that nothing would look at. */
export function findDroppedVerdicts(unit: Unit, uses: Use[], imports: Imports): Verdicts {
  let tests: Set<Node | undefined> | undefined;
  const isInTest = (node: Node): boolean => {
    tests ??= findTestFunctions(unit, imports);
    return tests.has(functionAround(node));
  };
  const verdicts = new Set(callsOf(uses, PREDICATES).map(verdictOf));
  const bare = [...verdicts].filter((node) => {
    const parent = node.parent as Node;
    if (parent.type === 'ArrowFunctionExpression') return isInForEach(node) || isInTest(node);
    if (parent.type === 'VariableDeclarator')
      return isInTest(node) && unit.declared.get(parent.id)?.references.length === 0;
    if (parent.type === 'UnaryExpression') return parent.operator === 'void';
    return parent.type === 'ExpressionStatement' || parent.type === 'SequenceExpression';
  });
  // A promise is true whatever it settles to, and so is a function.
  const promises = callsOf(uses, /^rejects$/).filter((call) => isTakenAsBoolean(withWrappers(call)));
  // `check` refuses every function when it runs. These two take one that may be missing, to narrow it.
  const functions = callsOf(uses, /^(ensure|assert)$/).flatMap(({ arguments: [first] }) =>
    first && isFunction(first) ? first : [],
  );
  // Other runners ignore what a test returns, and their files get their verdicts.
  const hasOwnTests = uses.some(({ name, source }) => source === 'everycheck/test' && /^(test|it)$/.test(name));
  return {
    dropped: new Set([...bare, ...promises, ...functions]),
    returned: new Set([...verdicts].filter((node) => node.parent?.type === 'ReturnStatement' && isInTest(node))),
    compared: hasOwnTests ? findIgnoredComparisons(unit, isInTest).filter((node) => !verdicts.has(node)) : [],
  };
}
