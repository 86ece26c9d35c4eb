import { importedName } from './imports.js';
import { isConstantModule, type ModuleShape } from './module-shape.js';
import {
  declaredIn,
  fixedName,
  isTypeOnly,
  type Node,
  type NodeOf,
  PREFIX,
  siblingsOf,
  startsStatement,
  unwrap,
  withWrappers,
} from './syntax.js';
import type { Unit } from './unit.js';

/** What is left to say about a module once its import and export syntax is gone. */
export interface Unwrapped {
  /** Code to run after the imports, and before the module's own. */
  prelude?: string;
  shape: ModuleShape;
  /** Exported name, and the variable behind it. */
  locals: [exported: string, local: string][];
  /** Declarations for imports that are held in constants. */
  constants: [request: number, declaration: string][];
  /** The other imports, whose names are gone from the code, and what stands in their place. */
  redirected: [local: string, access: string][];
  /** Whether the default export is a function declaration that had no name. */
  namesDefault: boolean;
  /** Whether an `import * as` is used as a whole, and not only for its members. */
  passesNamespace: boolean;
  actsAsCommonJs: boolean;
}

interface Manner {
  /** An import that no value refers to is dropped, as TypeScript does. */
  dropsUnused: boolean;
  /** It has the freedoms of the CommonJS that `tsc` would make of it. */
  actsAsCommonJs: boolean;
}

export const DEFAULT = `${PREFIX}default`;
/** The variable that holds what the loader gives a module. */
export const CONTEXT = `${PREFIX}module`;

/** The variable that holds the namespace of a request. */
export function namespaceName(request: number): string {
  return `${PREFIX}import${request}`;
}

export function accessText(request: number, name: string): string {
  if (name === '*') return namespaceName(request);
  return namespaceName(request) + (/^[a-z_$][\w$]*$/i.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`);
}

/** Points a reference at the exporter's namespace, which is what keeps the binding live. */
export function redirect(unit: Unit, reference: Node, access: string): void {
  const outer = withWrappers(reference);
  const parent = outer.parent as Node;
  let text = access;
  if (parent.type === 'Property' && parent.shorthand) text = `${unit.textOf(reference)}: ${access}`;
  else if ((parent as { callee?: Node }).callee === outer || (parent as { tag?: Node }).tag === outer) {
    // The namespace must not become the receiver, and the parenthesis must not join the line before.
    const statement = startsStatement(reference);
    text = `${statement && siblingsOf(statement) ? ';' : ''}(0, ${access})`;
  }
  // V8 places such a call at its parenthesis, which should map back to the name.
  const opening = text !== access && unit.text[reference.end] === '(' ? '(' : '';
  unit.edits.update(reference.start, reference.end + opening.length, text + opening);
}

/** Without `esModuleInterop`, `import * as express` gives the very function that CommonJS exports. */
function isUsedAsFunction(reference: Node): boolean {
  const outer = withWrappers(reference);
  const { callee, superClass } = outer.parent as { callee?: Node; superClass?: Node };
  return callee === outer || superClass === outer;
}

function isMemberRead(reference: Node): boolean {
  const outer = withWrappers(reference);
  const member = outer.parent as Node;
  if (member.type !== 'MemberExpression' || member.object !== outer || member.computed)
    return /^(JSX|TS)/.test(member.type);
  return (withWrappers(member).parent as { operator?: string }).operator !== 'delete';
}

/** Assigning to an import throws, as it does to the constant. */
function isAssigned(reference: Node): boolean {
  const { type, left } = reference.parent as { type: string; left?: Node };
  return type === 'UpdateExpression' || (left === reference && /^(Assignment|For)/.test(type));
}

/** Removes a module's import and export syntax, so that it can run as the body of a function. */
export function unwrapModule(unit: Unit, { dropsUnused, actsAsCommonJs }: Manner): Unwrapped {
  const shape: ModuleShape = { requests: [], forwards: [], stars: [], isAsync: unit.awaitsAtTopLevel };
  const result: Unwrapped = {
    shape,
    locals: [],
    constants: [],
    redirected: [],
    namesDefault: false,
    passesNamespace: false,
    actsAsCommonJs,
  };
  const indexes = new Map<string, number>();
  const importsByLocal = new Map<Node, [request: number, name: string]>();
  // The lines stay, so that a package's stack traces need no source map.
  const cut = (start: number, end: number, text = ';'): unknown =>
    unit.edits.update(start, end, text + unit.text.slice(start, end).replace(/[^\n]+/g, ''));
  // TypeScript lets a type be passed on like a value, so a missing one is no error there.
  const verifiesForwards = !unit.language.startsWith('ts');

  function request(source: NodeOf<'ImportDeclaration'>['source']): number {
    const known = indexes.get(source.value);
    if (known !== undefined) return known;
    indexes.set(source.value, shape.requests.length);
    const { line, column } = unit.placeOf(source);
    return shape.requests.push({ specifier: source.value, names: [], line, column }) - 1;
  }

  function requireName(index: number, name: string): void {
    if (name !== '*') shape.requests[index]?.names.push(name);
  }

  /** The variable holds the module's getters, which are quick to read. Any other use needs a true namespace. */
  function takeNamespaceUse(reference: Node, index: number): void {
    if (actsAsCommonJs && isUsedAsFunction(reference)) redirect(unit, reference, accessText(index, 'default'));
    else if (!isMemberRead(reference) && !isAssigned(reference)) {
      redirect(unit, reference, `${CONTEXT}.namespace(${index}, ${namespaceName(index)})`);
      result.passesNamespace = true;
    }
  }

  function takeImport({ specifiers, source }: NodeOf<'ImportDeclaration'>): void {
    if (specifiers.length === 0 || !dropsUnused) request(source);
    for (const specifier of specifiers) {
      const binding = unit.declared.get(specifier.local);
      if (!binding || (dropsUnused && binding.references.length === 0)) continue;
      const [index, name] = [request(source), importedName(specifier)];
      importsByLocal.set(specifier.local, [index, name]);
      const reads = binding.references.filter(({ parent }) => parent?.type !== 'ExportSpecifier');
      if (verifiesForwards || reads.some(({ parent }) => parent?.type !== 'ExportDefaultDeclaration'))
        requireName(index, name);
      if (name === '*' || isConstantModule(source.value))
        result.constants.push([index, `${specifier.local.name} = ${accessText(index, name)}`]);
      else {
        result.redirected.push([specifier.local.name, accessText(index, name)]);
        for (const reference of reads) redirect(unit, reference, accessText(index, name));
      }
      if (name === '*') for (const reference of reads) takeNamespaceUse(reference, index);
    }
  }

  function takeExportList({ specifiers, source }: NodeOf<'ExportNamedDeclaration'>): void {
    for (const { local, exported } of specifiers.filter((specifier) => !isTypeOnly(specifier))) {
      const [name, exportedName] = [fixedName(local) as string, fixedName(exported) as string];
      const binding = unit.resolved.get(local);
      const origin = source ? ([request(source), name] as const) : binding && importsByLocal.get(binding.identifier);
      if (origin) shape.forwards.push([exportedName, ...origin]);
      else if (binding) result.locals.push([exportedName, name]);
      if (origin && verifiesForwards) requireName(...origin);
    }
  }

  function takeDeclaration(statement: Node, declaration: Node): void {
    const patterns =
      declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration as { id: Node }];
    for (const { name } of patterns.flatMap(({ id }) => declaredIn(id))) {
      result.locals.push([statement.type === 'ExportDefaultDeclaration' ? 'default' : name, name]);
    }
    cut(statement.start, declaration.start);
  }

  function takeDefault(statement: NodeOf<'ExportDefaultDeclaration'>): void {
    const { declaration } = statement;
    if (/Declaration$/.test(declaration.type) && (declaration as { id?: Node }).id) {
      takeDeclaration(statement, declaration);
      return;
    }
    result.locals.push(['default', DEFAULT]);
    if (declaration.type === 'FunctionDeclaration') {
      // It stays a declaration, since a cycle may call it before this module has run.
      const keywords = /^(?:async|function|\*|\s|\/\*[\s\S]*?\*\/)+/.exec(unit.textOf(declaration))?.[0] ?? '';
      cut(statement.start, declaration.start + keywords.length, `;${keywords} ${DEFAULT}`);
      result.namesDefault = true;
    } else {
      // As a property's value, an anonymous function or class is given the name "default".
      cut(statement.start, declaration.start, `;const ${DEFAULT} = { default: `);
      unit.edits.appendLeft(declaration.end, ' }.default;');
    }
  }

  const isType = (node: Node): boolean =>
    isTypeOnly(node) ||
    (!verifiesForwards &&
      unwrap(node).type === 'Identifier' &&
      !unit.resolved.has(unwrap(node)) &&
      unit.program.body.some((other) => {
        const declared = ((other as { declaration?: Node }).declaration ?? other) as Node & { id?: Node };
        return (
          /^TS(Interface|TypeAlias)/.test(declared.type) && fixedName(declared.id as Node) === fixedName(unwrap(node))
        );
      }));

  const lists: NodeOf<'ExportNamedDeclaration'>[] = [];
  for (const statement of unit.program.body) {
    if (statement.type !== 'ImportDeclaration' && !statement.type.startsWith('Export')) continue;
    const { declaration } = statement as { declaration?: Node | null };
    if (declaration && !isTypeOnly(statement) && !isType(declaration)) {
      if (statement.type === 'ExportDefaultDeclaration') takeDefault(statement);
      else takeDeclaration(statement, declaration);
      continue;
    }
    cut(statement.start, statement.end);
    if (declaration || isTypeOnly(statement)) continue;
    if (statement.type === 'ImportDeclaration') takeImport(statement);
    else if (statement.type === 'ExportNamedDeclaration') {
      // A list without a source may name an import that comes later in the file.
      if (!statement.source) lists.push(statement);
      else if (statement.specifiers.length === 0 && !dropsUnused) request(statement.source);
      else takeExportList(statement);
    } else if (statement.type === 'ExportAllDeclaration') {
      const index = request(statement.source);
      if (statement.exported) shape.forwards.push([fixedName(statement.exported) as string, index, '*']);
      else shape.stars.push(index);
    }
  }
  lists.forEach(takeExportList);
  if (unit.program.hashbang) cut(0, 2, '//');
  return result;
}
