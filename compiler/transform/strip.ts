import type { Place } from '../../src/failure/place.js';
import { foldDebug } from './fold-debug.js';
import type { Imported } from './imports.js';
import { pruneImports } from './prune-imports.js';
import { Remover } from './remover.js';
import { isLibrary } from './runtime.js';
import { callOf, eagerNodes, fixedName, type Node, PREFIX, withWrappers } from './syntax.js';
import type { Unit } from './unit.js';
import type { Use } from './uses.js';

export interface StripWarning extends Place {
  kind: 'side-effect' | 'kept';
  message: string;
}

export interface Stripped {
  /** How many calls of `assert` went. */
  removed: number;
  warnings: StripWarning[];
  isGone(node: Node): boolean;
}

const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|add|set|delete|clear|next)$/;

function hasSideEffect(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator === 'delete';
  // What a debug build added is no effect of the program's.
  if (node.type === 'AssignmentExpression' && fixedName(node.left)?.startsWith(PREFIX)) return false;
  if (node.type !== 'CallExpression') return /^(Update|Assignment|Await|Yield)Expression$/.test(node.type);
  const { callee } = node;
  return (
    callee.type === 'MemberExpression' &&
    /^(Identifier|MemberExpression)$/.test(callee.object.type) &&
    MUTATORS.test(fixedName(callee.property, callee.computed) ?? '')
  );
}

function removeCall(call: Node, remover: Remover): void {
  const node = withWrappers(call.parent?.type === 'ChainExpression' ? call.parent : call);
  const parent = node.parent as Node;
  if (parent.type === 'ExpressionStatement') remover.removeStatement(parent);
  // `void 0` binds too loosely to have a member taken or to be raised to a power.
  else remover.replace(call.start, call.end, /^(Member|Binary)Expression$/.test(parent.type) ? 'undefined' : 'void 0');
}

/** Whether a use hands the export on, so that there is no expression to replace. */
function isForwarded(node: Node): boolean {
  return /^(Export|Property)/.test(node.type) || node.parent?.type === 'ExportSpecifier';
}

/** Leaves out the imports that code which the compiler writes later may refer to: the metadata of decorators, or JSX. */
function withoutCompilersOwn(
  unit: Unit,
  imports: Imported[],
  jsxFactories: (string | undefined)[],
  remover: Remover,
): Imported[] {
  if (imports.length === 0 || !(unit.hasJsx || unit.decorators.length > 0)) return imports;
  const owners = new Map(imports.map(({ binding, owner }) => [binding.identifier.name, owner]));
  const wanted = new Set(unit.hasJsx ? ['React', ...jsxFactories].map((factory) => factory?.split('.')[0]) : []);
  // Types and `@jsx` comments are not among an import's references.
  for (const { 0: word, index: start } of unit.text.matchAll(/[\p{ID_Continue}$]+/gu)) {
    const owner = owners.get(word);
    if (owner && (start < owner.start || start >= owner.end) && !remover.isGone({ start })) wanted.add(word);
  }
  return imports.filter(({ source, binding }) => isLibrary(source) || !wanted.has(binding.identifier.name));
}

/** Removes calls of `assert`, code that depends on `DEBUG`, and the imports that only they used. */
export function stripAsserts(
  unit: Unit,
  uses: Use[],
  imports: Imported[],
  jsxFactories: (string | undefined)[],
): Stripped {
  const remover = new Remover(unit);
  const warnings: StripWarning[] = [];
  const warn = (kind: StripWarning['kind'], node: Node, message: string): void => {
    warnings.push({ kind, message, ...unit.placeOf(node) });
  };
  const flags = new Set(
    uses.filter(({ name, node }) => name === 'DEBUG' && !isForwarded(node)).map(({ node }) => node),
  );
  let removed = 0;

  for (const { name, node, source } of uses) {
    const call = name === 'assert' ? callOf(node) : undefined;
    if (call) removed++;
    if (remover.isGone(node)) continue;
    if (flags.has(node)) foldDebug(node, flags, remover);
    else if (call) {
      const effect = call.arguments.flatMap(eagerNodes).find(hasSideEffect);
      if (effect)
        warn('side-effect', call, `this assert is removed, and with it the side effect of ${unit.textOf(effect)}`);
      removeCall(call, remover);
    } else if (name === 'assert' || name === 'DEBUG' || (name === '*' && isLibrary(source))) {
      const subject = name === '*' ? `${source}, with its assert,` : name;
      warn(
        'kept',
        node,
        `${subject} is ${isForwarded(node) ? 'passed on' : 'used as a value'} here, so it stays in the release build`,
      );
    }
  }

  const isGone = (node: Node): boolean => remover.isGone(node);
  const unused = imports.filter(({ source, name, binding: { references } }) =>
    references.length > 0 ? references.every(isGone) : isLibrary(source) && /^(assert|DEBUG)$/.test(name),
  );
  pruneImports(unit, withoutCompilersOwn(unit, unused, jsxFactories, remover), remover);
  return { removed, warnings, isGone };
}
