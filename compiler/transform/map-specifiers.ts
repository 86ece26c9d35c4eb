import { declaredSpecifierOf, specifierOf } from './imports.js';
import { fixedName, type Node } from './syntax.js';
import type { Unit } from './unit.js';

/** Rewrites what a file imports, for output that Node is to load by itself. */
export function mapSpecifiers(unit: Unit, map: (specifier: string) => string, isGone: (node: Node) => boolean): void {
  const declared = unit.program.body.map(declaredSpecifierOf);
  for (const literal of [...declared, ...unit.loads.map(specifierOf)]) {
    if (!literal || isGone(literal)) continue;
    const specifier = fixedName(literal) as string;
    const mapped = map(specifier);
    const { type, attributes, options } = (literal.parent ?? {}) as {
      type?: string;
      attributes?: unknown[];
      options?: unknown;
    };
    // TypeScript imports JSON without the attribute that Node asks for.
    const isJson = mapped.endsWith('.json');
    const attribute =
      isJson && attributes?.length === 0
        ? ' with { type: "json" }'
        : isJson && type === 'ImportExpression' && !options
          ? ', { with: { type: "json" } }'
          : '';
    if (mapped !== specifier || attribute)
      unit.edits.update(literal.start, literal.end, JSON.stringify(mapped) + attribute);
  }
}
