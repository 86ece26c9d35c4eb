import { declaredSpecifierOf } from './imports.js';
import { isTypeOnly, type Node } from './syntax.js';
import { insertStatement, type Unit } from './unit.js';

/** `import x = require()` becomes a call of `require`, which an ES module has to make for itself. */
export function supplyRequire(unit: Unit, isGone: (node: Node) => boolean): void {
  const requires = (node: Node): boolean =>
    node.type === 'TSImportEqualsDeclaration' && !!declaredSpecifierOf(node) && !isTypeOnly(node) && !isGone(node);
  if (!unit.program.body.some(requires)) return;
  if ([...unit.declared.values()].some(({ identifier }) => identifier.name === 'require')) return;
  const statement = 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';
  insertStatement(unit, unit.program, statement);
}
