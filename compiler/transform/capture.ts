import { MAX_VALUES } from '../../src/failure/site.js';
import { fixedName, isComparison, type Node, type NodeOf, unwrap } from './syntax.js';
import type { Unit } from './unit.js';

/** A part of a condition whose value is kept. */
export interface Capture {
  node: Node;
  /** False for a literal that is kept only to be compared. */
  listed: boolean;
  /** Whether a short circuit can pass it by. */
  conditional: boolean;
  /** For the callback of `every`, the list and the index of its capture. */
  list?: { node: Node; capture: number };
}

export interface Plan {
  captures: Capture[];
  /** Indices into `captures`: the two sides of each `===`. */
  comparisons: [number, number][];
}

/** How far into a condition its parts are looked for. */
const MAX_DEPTH = 100;

/** Whether an optional link stands at or to the left of this one. Parentheses there would end the chain. */
function isInChain(link: Node): boolean {
  for (let node = link; ; ) {
    if (node.type === 'TSNonNullExpression') node = node.expression;
    else if (node.type !== 'MemberExpression' && node.type !== 'CallExpression') return false;
    else if (node.optional) return true;
    else node = node.type === 'MemberExpression' ? node.object : node.callee;
  }
}

/** The parts of `object.method(callback)`. */
export interface ListCall {
  object: Node;
  method: string;
  callback: Node;
}

/** The parts of a call, if it has that form and its object can be kept in a temporary. */
export function listCallOf(call: NodeOf<'CallExpression'>): ListCall | undefined {
  const callee = unwrap(call.callee);
  const [callback] = call.arguments;
  if (callee.type !== 'MemberExpression' || !callback || callback.type === 'SpreadElement') return undefined;
  const { object, property, computed, optional } = callee;
  if (object.type === 'Super' || (isInChain(unwrap(object)) && !optional)) return undefined;
  return { object, method: fixedName(property, computed) ?? '', callback };
}

/** Whether an expression's value says more than its text does. */
function isTelling(node: Node): boolean {
  switch (node.type) {
    case 'Identifier':
      return !/^(undefined|NaN|Infinity)$/.test(node.name);
    case 'TemplateLiteral':
      return node.expressions.length > 0;
    case 'UnaryExpression':
      return node.operator !== '!' && node.operator !== 'void' && isTelling(unwrap(node.argument));
    case 'MemberExpression':
    case 'ChainExpression':
    case 'CallExpression':
    case 'NewExpression':
    case 'TaggedTemplateExpression':
    case 'BinaryExpression':
    case 'LogicalExpression':
    case 'ConditionalExpression':
    case 'AwaitExpression':
    case 'YieldExpression':
    case 'UpdateExpression':
    case 'AssignmentExpression':
      return true;
    default:
      return false;
  }
}

function isText(node: Node): boolean {
  return node.type === 'TemplateLiteral' || (node.type === 'Literal' && typeof node.value === 'string');
}

/**
 * Chooses the parts of a condition to show, outermost first. `quiet` holds nodes that say nothing:
 * calls of predicates, which bring their own detail, and references to whole modules.
 */
export function planCaptures(condition: Node, unit: Unit, quiet: Set<Node>): Plan {
  const captures: Capture[] = [];
  const comparisons: Plan['comparisons'] = [];
  let depth = 0;
  const isGlobal = (node: Node): boolean => node.type === 'Identifier' && !unit.resolved.has(node);

  function keep(node: Node, listed: boolean, conditional: boolean): number | undefined {
    return captures.length < MAX_VALUES ? captures.push({ node, listed, conditional }) - 1 : undefined;
  }

  /** Captures a value and what it is made of. Before `?.` a chain may be ended, since that link takes it up again. */
  function value(outer: Node, conditional: boolean, precedesOptional = false): number | undefined {
    const node = unwrap(outer);
    const index =
      isTelling(node) && (precedesOptional || !isInChain(node)) && !quiet.has(node)
        ? keep(node, true, conditional)
        : undefined;
    parts(node, conditional);
    return index;
  }

  function member(node: NodeOf<'MemberExpression'>, conditional: boolean, isCallee: boolean): void {
    const object = unwrap(node.object);
    // `cart` adds nothing to `cart.items`, but `items` does add to `items.length` and `items.includes(x)`.
    const isPath = object.type === 'Identifier' || object.type === 'MemberExpression';
    const telling = !isPath || isCallee || node.computed || /^(length|size)$/.test(fixedName(node.property) ?? '');
    if (telling && !isGlobal(object)) value(object, conditional, node.optional);
    else parts(object, conditional);
    if (node.computed) value(node.property, conditional || isInChain(node));
  }

  /** Captures the callback of `list.every(callback)`, so that the element which fails it can be named. */
  function followEvery({ object, callback }: ListCall, conditional: boolean): void {
    const list = unwrap(object);
    const known = captures.findIndex(({ node }) => node === list);
    const capture = known >= 0 ? known : keep(list, false, conditional);
    if (capture !== undefined && captures.length < MAX_VALUES)
      captures.push({ node: callback, listed: false, conditional: true, list: { node: object, capture } });
  }

  function binary(node: NodeOf<'BinaryExpression'>, conditional: boolean): void {
    const sides = [unwrap(node.left), unwrap(node.right)];
    const indices = sides.map((side) => value(side, conditional));
    if (node.operator !== '===' && node.operator !== '==') return;
    const isComparable = (side: Node): boolean => isText(side) || /^(Object|Array)Expression$/.test(side.type);
    const [left, right] = sides.map(
      (side, at) => indices[at] ?? (isComparable(side) ? keep(side, false, conditional) : undefined),
    );
    if (left !== undefined && right !== undefined) comparisons.push([left, right]);
  }

  /** Captures what a node is made of, but not the node. */
  function parts(node: Node, conditional: boolean): void {
    if (captures.length === MAX_VALUES || depth === MAX_DEPTH) return;
    depth++;
    const each = (nodes: (Node | null)[], maybe = conditional): void => {
      for (const item of nodes) if (item) value(item.type === 'SpreadElement' ? item.argument : item, maybe);
    };
    switch (node.type) {
      case 'MemberExpression':
        member(node, conditional, false);
        break;
      case 'CallExpression': {
        // The callee itself is never wrapped: that would lose its receiver.
        const callee = unwrap(node.callee);
        if (callee.type === 'MemberExpression') member(callee, conditional, true);
        const listCall = listCallOf(node);
        if (listCall?.method === 'every') followEvery(listCall, conditional);
        each(node.arguments, conditional || isInChain(node));
        break;
      }
      case 'BinaryExpression':
        binary(node, conditional);
        break;
      case 'LogicalExpression':
        for (const side of [unwrap(node.left), unwrap(node.right)]) {
          const isSameChain = side.type === 'LogicalExpression' && side.operator === node.operator;
          (isSameChain ? parts : value)(side, conditional || side.start > node.left.end);
        }
        break;
      case 'ConditionalExpression':
        each([node.test]);
        each([node.consequent, node.alternate], true);
        break;
      case 'UnaryExpression':
        // `typeof missing` and `delete a.b` need the reference, not its value.
        if (node.operator !== 'delete' && !(node.operator === 'typeof' && isGlobal(unwrap(node.argument))))
          each([node.argument]);
        break;
      case 'ChainExpression':
        parts(unwrap(node.expression), conditional);
        break;
      case 'AwaitExpression':
        parts(unwrap(node.argument), conditional);
        break;
      case 'NewExpression':
        each(node.arguments);
        break;
      case 'ArrayExpression':
        each(node.elements);
        break;
      case 'ObjectExpression':
        each(
          node.properties.map((item) => (item.type === 'SpreadElement' ? item : item.shorthand ? null : item.value)),
        );
        break;
      case 'TemplateLiteral':
      case 'SequenceExpression':
        each(node.expressions);
        break;
    }
    depth--;
  }

  const root = unwrap(condition);
  // That a comparison was false is what the failure already says.
  const isVerdict = root.type === 'LogicalExpression' || isComparison(root);
  (isVerdict ? parts : value)(root, false);
  return { captures, comparisons };
}
