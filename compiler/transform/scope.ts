import { declaredIn, isFunction, isTypeOnly, type Node, type NodeOf, walk } from './syntax.js';

export interface Binding {
  /** The identifier that declares it. */
  identifier: NodeOf<'Identifier'>;
  references: Node[];
}

interface Scope {
  parent: Scope | undefined;
  bindings: Map<string, Binding> | undefined;
  /** Whether `var` stops here. */
  isFunction: boolean;
  /** Whether it lies outside every function. */
  isTopLevel: boolean;
}

/** What one walk of a file finds. The walk also gives each node its `parent`. */
export interface Analysis {
  /** By declaring identifier. */
  declared: Map<Node, Binding>;
  /** By referring identifier. A name that is absent is a global. */
  resolved: Map<Node, Binding>;
  /** The uses of each name that the file does not declare. */
  globals: Map<string, Node[]>;
  /** What functions return, by `return` or as the body of an arrow. */
  results: Node[];
  /** `require(...)` calls and `import(...)` expressions. */
  loads: (NodeOf<'CallExpression'> | NodeOf<'ImportExpression'>)[];
  importMetas: Node[];
  decorators: Node[];
  namespaces: NodeOf<'TSModuleDeclaration'>[];
  awaitsAtTopLevel: boolean;
  hasJsx: boolean;
  /** Whether it has syntax for which the compiler declares, imports or uses names that this walk cannot see. */
  needsLowering: boolean;
}

/** Whether an identifier that declares nothing names a variable, rather than a property or a label. */
function isReference(node: Node, parent: Node): boolean {
  switch (parent.type) {
    case 'MemberExpression':
      return parent.object === node || parent.computed;
    case 'Property':
    case 'PropertyDefinition':
    case 'AccessorProperty':
    case 'MethodDefinition':
      return parent.value === node || parent.computed;
    case 'ExportSpecifier':
      return parent.local === node && !(parent.parent as NodeOf<'ExportNamedDeclaration'>).source;
    case 'TSQualifiedName':
      return parent.left === node;
    case 'TSEnumMember':
      return parent.initializer === node;
    case 'ImportSpecifier':
    case 'ImportAttribute':
    case 'ExportAllDeclaration':
    case 'MetaProperty':
    case 'LabeledStatement':
    case 'BreakStatement':
    case 'ContinueStatement':
      return false;
    default:
      return true;
  }
}

function isComponentName(node: NodeOf<'JSXIdentifier'>, parent: Node): boolean {
  if (parent.type === 'JSXMemberExpression') return parent.object === node;
  return parent.type === 'JSXOpeningElement' && !/^[a-z]/.test(node.name);
}

function childScope(parent: Scope | undefined, isFunction: boolean): Scope {
  return { parent, bindings: undefined, isFunction, isTopLevel: parent?.isTopLevel ?? true };
}

/** Resolves every name in a program to its declaration. */
export function analyse(program: NodeOf<'Program'>): Analysis {
  const analysis: Analysis = {
    declared: new Map(),
    resolved: new Map(),
    globals: new Map(),
    results: [],
    loads: [],
    importMetas: [],
    decorators: [],
    namespaces: [],
    awaitsAtTopLevel: false,
    hasJsx: false,
    needsLowering: false,
  };
  const references: [node: Node & { name: string }, scope: Scope][] = [];

  function declare(pattern: Node | null, scope: Scope): void {
    for (const identifier of declaredIn(pattern)) {
      scope.bindings ??= new Map();
      const binding = scope.bindings.get(identifier.name) ?? { identifier, references: [] };
      scope.bindings.set(identifier.name, binding);
      analysis.declared.set(identifier, binding);
    }
  }

  function declareVariables(node: NodeOf<'VariableDeclaration'>, scope: Scope): void {
    let target = scope;
    while (node.kind === 'var' && !target.isFunction && target.parent) target = target.parent;
    for (const { id } of node.declarations) declare(id, target);
    if (node.kind.endsWith('using')) analysis.needsLowering = true;
    if (node.kind === 'await using' && scope.isTopLevel) analysis.awaitsAtTopLevel = true;
  }

  /** Notes what a node declares, and gives the scope of its children. */
  function enter(node: Node, parent: Node, scope: Scope): Scope {
    let inner = scope;
    switch (node.type) {
      case 'VariableDeclaration':
        declareVariables(node, scope);
        break;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'ClassDeclaration':
      case 'ClassExpression':
        inner = childScope(scope, false);
        declare(node.id, node.type.endsWith('Declaration') ? scope : inner);
        if (!isFunction(node)) break;
        inner.isTopLevel = false;
        for (const parameter of node.params) declare(parameter, inner);
        if (node.expression) analysis.results.push(node.body as Node);
        break;
      case 'ReturnStatement':
        if (node.argument) analysis.results.push(node.argument);
        break;
      case 'CatchClause':
        inner = childScope(scope, false);
        declare(node.param, inner);
        break;
      case 'BlockStatement':
        return childScope(scope, isFunction(parent));
      case 'StaticBlock':
      case 'TSModuleBlock':
        return childScope(scope, true);
      case 'ForOfStatement':
        if (node.await && scope.isTopLevel) analysis.awaitsAtTopLevel = true;
        return childScope(scope, false);
      case 'ForStatement':
      case 'ForInStatement':
      case 'SwitchStatement':
        return childScope(scope, false);
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        declare(node.local, scope);
        break;
      case 'TSEnumDeclaration':
      case 'TSModuleDeclaration':
      case 'TSImportEqualsDeclaration':
        declare(node.id, scope);
        if (node.type === 'TSModuleDeclaration') analysis.namespaces.push(node);
        analysis.needsLowering = true;
        break;
      case 'Decorator':
        analysis.decorators.push(node);
        analysis.needsLowering = true;
        break;
      case 'JSXElement':
      case 'JSXFragment':
        analysis.hasJsx = true;
        analysis.needsLowering = true;
        break;
      case 'TSExportAssignment':
      case 'AccessorProperty':
        analysis.needsLowering = true;
        break;
      case 'ImportExpression':
        analysis.loads.push(node);
        break;
      case 'MetaProperty':
        if (node.meta.name === 'import') analysis.importMetas.push(node);
        break;
      case 'AwaitExpression':
        if (scope.isTopLevel) analysis.awaitsAtTopLevel = true;
        break;
    }
    return inner;
  }

  function visit(node: Node, parent: Node, around: Scope): Scope | undefined {
    (node as { parent?: Node }).parent = parent;
    // The value that a switch examines is outside the scope of its cases.
    const scope = parent.type === 'SwitchStatement' && parent.discriminant === node ? (around.parent as Scope) : around;
    // The commonest nodes come first, and declare nothing: this walk is much of a run without a cache.
    switch (node.type) {
      case 'Identifier':
        if (isReference(node, parent) && !analysis.declared.has(node)) references.push([node, scope]);
        return node.decorators?.length ? scope : undefined;
      case 'Literal':
        return undefined;
      case 'CallExpression':
        if (node.callee.type === 'Identifier' && node.callee.name === 'require') analysis.loads.push(node);
        return scope;
      case 'ExpressionStatement':
        return scope;
      case 'JSXIdentifier':
        if (isComponentName(node, parent)) references.push([node, scope]);
        return undefined;
    }
    if (!isTypeOnly(node)) return enter(node, parent, scope);
    // A field that is only declared still has its decorators called.
    return node.type === 'PropertyDefinition' && node.decorators.length > 0 ? scope : undefined;
  }

  walk(program, childScope(undefined, true), visit);
  for (const [node, from] of references) {
    let binding: Binding | undefined;
    for (let scope: Scope | undefined = from; scope && !binding; scope = scope.parent) {
      binding = scope.bindings?.get(node.name);
    }
    if (binding) {
      binding.references.push(node);
      analysis.resolved.set(node, binding);
    } else if (!analysis.globals.get(node.name)?.push(node)) analysis.globals.set(node.name, [node]);
  }
  return analysis;
}
