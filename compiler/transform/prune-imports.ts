import type { Imported } from './imports.js';
import type { Remover } from './remover.js';
import type { Node, NodeOf } from './syntax.js';
import type { Unit } from './unit.js';

function pruneImport(unit: Unit, statement: NodeOf<'ImportDeclaration'>, unused: Set<Node>, remover: Remover): void {
  const kept = statement.specifiers.filter((item) => !unused.has(item));
  // Left with types alone, the statement would still load its module under `verbatimModuleSyntax`.
  if (kept.every((item) => item.type === 'ImportSpecifier' && item.importKind === 'type')) {
    remover.removeStatement(statement);
    return;
  }
  const named = kept.filter((item) => item.type === 'ImportSpecifier').map(unit.textOf);
  const clauses = kept.filter((item) => item.type !== 'ImportSpecifier').map(unit.textOf);
  if (named.length > 0) clauses.push(`{ ${named.join(', ')} }`);
  remover.replace(statement.start, statement.source.start, `import ${clauses.join(', ')} from `);
}

/** Removes imports, and with the last of them their statement, given those that nothing uses any more. */
export function pruneImports(unit: Unit, imports: Imported[], remover: Remover): void {
  const unused = new Set(imports.map(({ item }) => item));
  const declarations = new Set<NodeOf<'VariableDeclaration'>>();
  for (const owner of new Set(imports.map((entry) => entry.owner))) {
    if (remover.isGone(owner)) continue;
    if (owner.type === 'ImportDeclaration') pruneImport(unit, owner, unused, remover);
    else if (owner.type !== 'VariableDeclarator') remover.removeStatement(owner);
    else if (owner.id.type === 'ObjectPattern' && owner.id.properties.some((item) => !unused.has(item))) {
      remover.removeItems(owner.id.properties, unused);
    } else {
      unused.add(owner);
      declarations.add(owner.parent as NodeOf<'VariableDeclaration'>);
    }
  }
  for (const declaration of declarations) {
    if (declaration.declarations.some((item) => !unused.has(item)))
      remover.removeItems(declaration.declarations, unused);
    else if (!declaration.parent?.type.startsWith('For')) remover.removeStatement(declaration);
  }
}
