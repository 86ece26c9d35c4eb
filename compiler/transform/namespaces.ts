// The compiler keeps a namespace's exports in plain variables. Code for which that differs from `tsc` is refused.
import { SourceError } from './source-error.js';
import { declaredIn, fixedName, type Node, type NodeOf } from './syntax.js';
import type { Unit } from './unit.js';

function exportsOf({
  body,
}: NodeOf<'TSModuleDeclaration'>): { identifier: NodeOf<'Identifier'>; isVariable: boolean }[] {
  return (body?.body ?? []).flatMap((statement) => {
    const declaration = statement.type === 'ExportNamedDeclaration' ? statement.declaration : null;
    if (!declaration) return [];
    const isList = declaration.type === 'VariableDeclaration';
    const patterns = isList ? declaration.declarations.map(({ id }) => id) : [declaration.id as Node];
    return patterns
      .flatMap(declaredIn)
      .map((identifier) => ({ identifier, isVariable: isList && declaration.kind !== 'const' }));
  });
}

export function refuseUnfaithfulNamespaces(unit: Unit): void {
  const blocks = new Map<string | undefined, number>();
  for (const { id } of unit.namespaces) blocks.set(fixedName(id), (blocks.get(fixedName(id)) ?? 0) + 1);
  for (const namespace of unit.namespaces) {
    const isMerged = blocks.get(fixedName(namespace.id)) !== 1;
    for (const { identifier, isVariable } of exportsOf(namespace)) {
      const isRead = isVariable && !!unit.declared.get(identifier)?.references.length;
      if (!isRead && !(isMerged && unit.globals.has(identifier.name))) continue;
      const subject = isRead ? "a namespace's exported variable" : 'an export of another block of a namespace';
      const reason = `using ${subject} by its bare name is not supported; write ${unit.textOf(namespace.id)}.${identifier.name}`;
      throw new SourceError(reason, unit.placeOf(identifier));
    }
  }
}
