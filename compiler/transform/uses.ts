import type { Imports } from './imports.js';
import { callOf, fixedName, isTypeOnly, type Node, type NodeOf, withWrappers } from './syntax.js';
import type { Unit } from './unit.js';

/** One place where a file uses an export of this package, whatever it is called there. */
export interface Use {
  /** The export's name, or `*` where the whole module escapes. */
  name: string;
  node: Node;
  source: string;
}

/** The functions that take a condition. */
export const VERBS: RegExp = /^(check|ensure|assert)$/;
/** The functions that return a condition. */
export const PREDICATES: RegExp = /^(equal|close|throws|rejects|exits|warns|snapshot)$/;

/** The call in `snapshot.inline(...)`. */
function inlineCallOf({ parent }: Node): NodeOf<'CallExpression'> | undefined {
  const isInline = parent?.type === 'MemberExpression' && fixedName(parent.property, parent.computed) === 'inline';
  return isInline ? callOf(parent) : undefined;
}

export function callsOf(uses: Use[], names: RegExp): NodeOf<'CallExpression'>[] {
  return uses
    .map(({ name, node }) => (names.test(name) ? (callOf(node) ?? inlineCallOf(node)) : undefined))
    .filter((call) => call !== undefined);
}

function namespaceUses(namespace: Node, source: string): Use[] {
  const node = withWrappers(namespace);
  const parent = node.parent as Node;
  if (parent.type === 'ExpressionStatement') return [];
  if (parent.type === 'MemberExpression' && parent.object === node) {
    return [{ name: fixedName(parent.property, parent.computed) ?? '*', node: parent, source }];
  }
  if (parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern') {
    return parent.id.properties.map((item) => ({
      name: (item.type === 'Property' && fixedName(item.key, item.computed)) || '*',
      node: item,
      source,
    }));
  }
  return [{ name: '*', node, source }];
}

/** Finds the uses of the modules that `isOurs` accepts, by binding and never by name. */
export function findUses(unit: Unit, { imported, loaded }: Imports, isOurs: (source: string) => unknown): Use[] {
  const uses: Use[] = [];
  for (const { source, name, binding } of imported) {
    if (!isOurs(source)) continue;
    for (const node of binding.references)
      uses.push(...(name === '*' ? namespaceUses(node, source) : [{ name, node, source }]));
  }
  for (const { source, node } of loaded) if (isOurs(source)) uses.push(...namespaceUses(node, source));
  for (const statement of unit.program.body) {
    if (statement.type !== 'ExportAllDeclaration' && statement.type !== 'ExportNamedDeclaration') continue;
    const source = statement.source?.value;
    if (source === undefined || !isOurs(source) || isTypeOnly(statement)) continue;
    if (statement.type === 'ExportAllDeclaration') uses.push({ name: '*', node: statement, source });
    else for (const node of statement.specifiers) uses.push({ name: fixedName(node.local) as string, node, source });
  }
  return uses.sort((left, right) => left.node.start - right.node.start);
}
