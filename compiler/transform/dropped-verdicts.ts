// Finds what looks like a check in test code, and can never fail.
import { fixedName, isFunction, type Node, withWrappers } from './syntax.js';
import { callsOf, PREDICATES, type Use, VERBS } from './uses.js';

/** A predicate's call with the `await` and `!` before it. */
function verdictOf(call: Node): Node {
  const node = withWrappers(call);
  const parent = node.parent as Node;
  const passesOn = parent.type === 'AwaitExpression' || (parent.type === 'UnaryExpression' && parent.operator === '!');
  return passesOn ? verdictOf(parent) : node;
}

/** The expression that a predicate's verdict is dropped at, if it is: a statement, or all that a test or a loop does. */
function droppedAt(call: Node, testCalls: Set<Node>): Node | undefined {
  const node = verdictOf(call);
  const parent = node.parent as Node;
  const taker = parent.type === 'ArrowFunctionExpression' ? parent.parent : undefined;
  const isLoop =
    taker?.type === 'CallExpression' &&
    taker.callee.type === 'MemberExpression' &&
    fixedName(taker.callee.property) === 'forEach';
  return parent.type === 'ExpressionStatement' || isLoop || testCalls.has(taker as Node) ? node : undefined;
}

/** The call that takes a test's function: `test(...)`, `test.only(...)` or `test.each(rows)(...)`. */
function registrationOf(node: Node): Node {
  const parent = node.parent as Node;
  const continues = parent.type === 'MemberExpression' || (parent.type === 'CallExpression' && parent.callee === node);
  return continues ? registrationOf(parent) : node;
}

/** The expression that a test's function returns a predicate's verdict as, if it does. */
function returnedAt(call: Node, testCalls: Set<Node>): Node | undefined {
  const node = verdictOf(call);
  let owner = node.parent;
  if (owner?.type !== 'ReturnStatement') return undefined;
  while (owner && !isFunction(owner)) owner = owner.parent;
  return testCalls.has(owner?.parent as Node) ? node : undefined;
}

/** `dropped` are faults whatever their values. `returned` are faults when they are false. */
export function findDroppedVerdicts(uses: Use[]): { dropped: Set<Node>; returned: Node[] } {
  const testCalls = new Set(
    uses.filter(({ name }) => /^(test|it)$/.test(name)).map(({ node }) => registrationOf(node)),
  );
  const predicates = callsOf(uses, PREDICATES);
  const dropped = predicates.flatMap((call) => droppedAt(call, testCalls) ?? []);
  const returned = predicates.flatMap((call) => returnedAt(call, testCalls) ?? []);
  // A promise is true whatever it settles to, and so is a function.
  const promises = callsOf(uses, /^rejects$/).filter((call) => withWrappers(call).parent?.type === 'LogicalExpression');
  const functions = callsOf(uses, VERBS).flatMap(({ arguments: [first] }) => (first && isFunction(first) ? first : []));
  return { dropped: new Set([...dropped, ...promises, ...functions]), returned };
}
