import type { Binding } from './scope.js';
import { fixedName, isTypeOnly, type Node, unwrap, withWrappers } from './syntax.js';
import type { Unit } from './unit.js';

/** A name that stands for another module's export, by `import`, `require` or `await import()`. */
export interface Imported {
  source: string;
  /** The export's name, or `*` for the whole module. */
  name: string;
  binding: Binding;
  /** The specifier, pattern property or declarator that introduces it. */
  item: Node;
  /** The import statement or declarator that it is part of. */
  owner: Node;
}

/** A module that is loaded by an expression and not kept in a variable. */
export interface Loaded {
  source: string;
  node: Node;
}

/** All that a file takes from other modules. */
export interface Imports {
  imported: Imported[];
  loaded: Loaded[];
}

/** The literal that names the module in `require(...)` or `import(...)`. */
export function specifierOf(load: Unit['loads'][number]): Node | undefined {
  const argument = load.type === 'ImportExpression' ? load.source : load.arguments[0];
  return argument?.type === 'Literal' && typeof argument.value === 'string' ? argument : undefined;
}

/** The literal that names the module in an import or export statement. */
export function declaredSpecifierOf(statement: Node): Node | undefined {
  const { source, moduleReference } = statement as { source?: Node; moduleReference?: { expression?: Node } };
  return source ?? moduleReference?.expression;
}

export function importedName(specifier: Node): string {
  if (specifier.type === 'ImportSpecifier') return fixedName(specifier.imported) as string;
  return specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
}

/** The expression whose value is the module, past `await` and the interop helpers of compilers. */
function moduleValue(load: Node): Node {
  const node = withWrappers(load);
  const parent = node.parent as Node;
  if (parent.type === 'AwaitExpression') return withWrappers(parent);
  if (parent.type !== 'CallExpression') return node;
  const callee = unwrap(parent.callee);
  const helper = fixedName(callee.type === 'MemberExpression' ? callee.property : callee) ?? '';
  return /^_+(importStar|interopRequireWildcard|interop_require_wildcard|toESM)$/.test(helper) ? parent : node;
}

function isReassigned({ references }: Binding): boolean {
  return references.some((node) => node.parent?.type === 'AssignmentExpression' && node.parent.left === node);
}

/** Finds all that a file takes from other modules. */
export function findImports(unit: Unit): Imports {
  const imported: Imported[] = [];
  const loaded: Loaded[] = [];
  const add = (source: string, name: string | undefined, local: Node, item: Node, owner: Node): boolean => {
    const binding = unit.declared.get(local);
    if (name === undefined || !binding || isReassigned(binding)) return false;
    imported.push({ source, name, binding, item, owner });
    return true;
  };

  for (const statement of unit.program.body) {
    if (isTypeOnly(statement)) continue;
    if (statement.type === 'ImportDeclaration') {
      for (const item of statement.specifiers)
        add(statement.source.value, importedName(item), item.local, item, statement);
    } else if (
      statement.type === 'TSImportEqualsDeclaration' &&
      statement.moduleReference.type === 'TSExternalModuleReference'
    ) {
      add(statement.moduleReference.expression.value, '*', statement.id, statement, statement);
    }
  }

  for (const load of unit.loads) {
    const specifier = specifierOf(load);
    if (!specifier) continue;
    const source = fixedName(specifier) as string;
    const node = moduleValue(load);
    const member = node.parent?.type === 'MemberExpression' ? node.parent : undefined;
    const owner = withWrappers(member ?? node).parent as Node;
    // An exported variable has users that this file cannot see.
    if (owner.type !== 'VariableDeclarator' || owner.parent?.parent?.type === 'ExportNamedDeclaration') {
      loaded.push({ source, node });
    } else if (owner.id.type === 'ObjectPattern' && !member) {
      const followed = owner.id.properties.map(
        (item) => item.type === 'Property' && add(source, fixedName(item.key, item.computed), item.value, item, owner),
      );
      if (followed.includes(false)) loaded.push({ source, node });
    } else if (!add(source, member ? fixedName(member.property, member.computed) : '*', owner.id, owner, owner)) {
      loaded.push({ source, node });
    }
  }
  return { imported, loaded };
}
