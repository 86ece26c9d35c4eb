// Small questions about syntax trees that every pass asks.
import { type Node, visitorKeys } from 'oxc-parser';

export type { Node };
export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;

/** Starts every name that the transform adds. */
export const PREFIX = '__ec_';

const TYPE_KEYS = /^(typeAnnotation|typeParameters|typeArguments|returnType|superTypeArguments|implements)$/;
const VALUE_KEYS = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [type, keys.filter((key) => !TYPE_KEYS.test(key))]),
);

export function isFunction(node: Node): node is NodeOf<'ArrowFunctionExpression'> | import('oxc-parser').Function {
  return (
    node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression' || node.type === 'FunctionDeclaration'
  );
}

/**
 * Visits the nodes under `root` in source order, without recursion, since a long sum is as deep as it is long.
 * `visit` gives the context of a node's children, or nothing to pass them over.
 */
export function walk<Context>(
  root: Node,
  context: Context,
  visit: (node: Node, parent: Node, context: Context) => Context | undefined,
): void {
  const waiting: unknown[] = [];
  const addChildren = (node: Node, inner: Context): void => {
    const keys = VALUE_KEYS.get(node.type) ?? [];
    for (let at = keys.length - 1; at >= 0; at--) {
      const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[keys[at] as string];
      if (Array.isArray(child)) {
        for (let index = child.length - 1; index >= 0; index--)
          if (child[index]) waiting.push(inner, node, child[index]);
      } else if (child) waiting.push(inner, node, child);
    }
  };
  addChildren(root, context);
  while (waiting.length > 0) {
    const node = waiting.pop() as Node;
    const inner = visit(node, waiting.pop() as Node, waiting.pop() as Context);
    if (inner !== undefined) addChildren(node, inner);
  }
}

/** The nodes under `root`, itself included, that run when it does: those outside nested functions. */
export function eagerNodes(root: Node): Node[] {
  const nodes = [root];
  if (isFunction(root)) return nodes;
  walk(root, true, (node) => {
    nodes.push(node);
    return isFunction(node) ? undefined : true;
  });
  return nodes;
}

/** Whether a node is an operator whose value is always a verdict. */
export function isComparison(node: Node): boolean {
  return node.type === 'BinaryExpression' && /^([=!]==?|[<>]=?|in|instanceof)$/.test(node.operator);
}

/** Parentheses and type syntax, which leave the value inside them as it is. */
function isWrapper(node: Node): node is Node & { expression: Node } {
  switch (node.type) {
    case 'ParenthesizedExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
      return true;
    default:
      return false;
  }
}

export function unwrap(node: Node): Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The node with all the wrappers around it. */
export function withWrappers(node: Node): Node {
  return node.parent && isWrapper(node.parent) ? withWrappers(node.parent) : node;
}

/** The call whose callee this is, seen through wrappers and the `(0, callee)` that compilers emit. */
export function callOf(callee: Node): NodeOf<'CallExpression'> | undefined {
  const outer = withWrappers(callee);
  const { parent } = outer;
  if (parent?.type === 'SequenceExpression') {
    return parent.expressions.length === 2 && parent.expressions[0]?.type === 'Literal' ? callOf(parent) : undefined;
  }
  return parent?.type === 'CallExpression' && parent.callee === outer ? parent : undefined;
}

/** The name in a key, a member access or an import, where it is fixed. */
export function fixedName(key: Node, computed = false): string | undefined {
  if (key.type === 'Literal') return typeof key.value === 'string' ? key.value : undefined;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** The statements among which this one stands, unless it is the sole body of an `if`, a loop or a label. */
export function siblingsOf(statement: Node): Node[] | undefined {
  const parent = statement.parent as Node & { body?: unknown; consequent?: unknown };
  return [parent.body, parent.consequent].find(Array.isArray);
}

/** The statement that begins with this expression, if one does. */
export function startsStatement(node: Node): Node | undefined {
  let { parent } = node;
  while (parent?.start === node.start && parent.type !== 'ExpressionStatement') parent = parent.parent;
  return parent?.start === node.start ? parent : undefined;
}

/** The identifiers that a binding pattern declares. */
export function declaredIn(pattern: Node | null): NodeOf<'Identifier'>[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap((item) => declaredIn(item.type === 'RestElement' ? item : item.value));
    case 'ArrayPattern':
      return pattern.elements.flatMap((item) => declaredIn(item));
    case 'AssignmentPattern':
      return declaredIn(pattern.left);
    case 'RestElement':
      return declaredIn(pattern.argument);
    case 'TSParameterProperty':
      return declaredIn(pattern.parameter);
    default:
      return [];
  }
}

const TYPE_DECLARATIONS = new Set([
  'TSInterfaceDeclaration',
  'TSTypeAliasDeclaration',
  'TSDeclareFunction',
  'TSIndexSignature',
  'TSAbstractMethodDefinition',
  'TSAbstractPropertyDefinition',
  'TSEmptyBodyFunctionExpression',
  'TSNamespaceExportDeclaration',
]);

/** Whether a declaration leaves nothing behind when types are removed. */
export function isTypeOnly(node: Node): boolean {
  const { declare, importKind, exportKind } = node as { declare?: boolean; importKind?: string; exportKind?: string };
  return declare === true || importKind === 'type' || exportKind === 'type' || TYPE_DECLARATIONS.has(node.type);
}

export function contains(outer: Node, inner: Node): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
