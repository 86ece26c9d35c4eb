// The rule of babel-plugin-jest-hoist: the factory of a hoisted `jest.mock` may use only what exists by the time it runs.
import type { Binding } from './scope.js';
import { SourceError } from './source-error.js';
import { contains, eagerNodes, fixedName, isFunction, type Node } from './syntax.js';
import type { Unit } from './unit.js';

const ALLOWED = /^(mock|(__)?cov|(expect|jest|require|module|exports|__filename|__dirname)$)/i;
/** A name that Node has as a global is allowed, even where the file declares its own. */
const GLOBALS = new Set(Object.getOwnPropertyNames(globalThis));
const IMPURE = /^((Call|New|Member|Await|TaggedTemplate)Expression|JSXElement)$/;

function isAssigned(use: Node): boolean {
  const { parent } = use;
  return parent?.type === 'UpdateExpression' || (parent?.type === 'AssignmentExpression' && parent.left === use);
}

/** Babel hoists a constant with a pure value along with the call. Where its verdict is in doubt, this allows the use. */
function cannotBeHoisted({ identifier, references }: Binding): boolean {
  const declaration = identifier.parent as Node;
  if (/^TS/.test(declaration.type)) return false;
  if (declaration.type !== 'VariableDeclarator') return true;
  const { init } = declaration;
  return (
    !init ||
    references.some(isAssigned) ||
    (!isFunction(init) && eagerNodes(init).some(({ type }) => IMPURE.test(type)))
  );
}

function factoriesOf(use: Node): Node[] {
  const factories: Node[] = [];
  // The calls can be chained.
  for (let owner = use; owner.parent?.type === 'MemberExpression' && owner.parent.object === owner; ) {
    const { property, computed, parent: call } = owner.parent;
    if (call?.type !== 'CallExpression') break;
    const factory = call.arguments[1];
    if (fixedName(property, computed) === 'mock' && factory && isFunction(factory)) factories.push(factory);
    owner = call;
  }
  return factories;
}

/** `uses` are those of `jest`. */
export function checkMockFactories(unit: Unit, uses: Node[]): void {
  const factories = uses.flatMap(factoriesOf);
  for (const [use, binding] of factories.length > 0 ? unit.resolved : []) {
    const { name } = binding.identifier;
    const isOutOfScope = factories.some((factory) => contains(factory, use) && !contains(factory, binding.identifier));
    if (!isOutOfScope || ALLOWED.test(name) || GLOBALS.has(name) || !cannotBeHoisted(binding)) continue;
    const message = 'The module factory of `jest.mock()` is not allowed to reference any out-of-scope variables.';
    throw new SourceError(`${message} Invalid variable access: ${name}`, unit.placeOf(use));
  }
}
