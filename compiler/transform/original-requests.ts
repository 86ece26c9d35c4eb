import { importedName } from './imports.js';
import type { ModuleShape } from './module-shape.js';
import type { Node } from './syntax.js';
import type { Unit } from './unit.js';

/** Takes the places of imports from the original text, and forgives TypeScript for names that may be types. */
export function keepOriginalRequests(shape: ModuleShape, original: Unit, isTypeScript: boolean): void {
  const bySpecifier = new Map<string, Node[]>();
  for (const node of original.program.body) {
    if ('source' in node && node.source && !bySpecifier.get(node.source.value)?.push(node))
      bySpecifier.set(node.source.value, [node]);
  }
  for (const request of shape.requests) {
    const statements = bySpecifier.get(request.specifier) ?? [];
    const { line, column } = original.placeOf((statements[0] as { source: Node } | undefined)?.source ?? { start: 0 });
    const isValue = (specifier: Node & { local: Node }): boolean =>
      !!original.declared.get(specifier.local)?.references.some(({ parent }) => !parent?.type.startsWith('Export'));
    const values = statements.flatMap((node) =>
      node.type === 'ImportDeclaration' ? node.specifiers.filter(isValue) : [],
    );
    Object.assign(
      request,
      { line, column },
      isTypeScript && { names: values.map(importedName).filter((name) => name !== '*') },
    );
  }
}
