// Vite turns an eager `import.meta.glob` into static imports (its importMetaGlob.ts), so those modules may await.
import { fixedName, type Node } from './syntax.js';
import type { Unit } from './unit.js';
import { CONTEXT, type Unwrapped } from './unwrap-module.js';

/** Vite takes only literals for arguments. Anything else gives undefined here, and its error when the call runs. */
function literalValue(node: Node | null): unknown {
  if (node?.type === 'Literal') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]?.value.cooked;
  if (node?.type === 'ArrayExpression') return node.elements.map(literalValue);
  if (node?.type !== 'ObjectExpression') return undefined;
  const properties = node.properties.filter((property) => property.type === 'Property');
  return Object.fromEntries(
    properties.map(({ key, computed, value }) => [fixedName(key, computed), literalValue(value)]),
  );
}

/** Has a module await `import.meta.glob.preload` for each such call, before its own code runs. */
export function preloadEagerGlobs(unit: Unit, module: Unwrapped): void {
  for (const { parent } of unit.importMetas) {
    const call = parent?.parent;
    if (parent?.type !== 'MemberExpression' || fixedName(parent.property, parent.computed) !== 'glob') continue;
    const given = call?.type === 'CallExpression' && call.callee === parent ? call.arguments.map(literalValue) : [];
    if (Object(given[1]).eager !== true) continue;
    module.prelude = `${module.prelude ?? ''}await ${CONTEXT}.meta().glob.preload(...${JSON.stringify(given)});`;
    module.shape.isAsync = true;
  }
}
