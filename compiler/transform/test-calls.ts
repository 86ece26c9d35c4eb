// Finds the calls that define tests, in every style that the runner takes.
import type { Imports } from './imports.js';
import { fixedName, isFunction, type Node, unwrap, withWrappers } from './syntax.js';
import type { Unit } from './unit.js';
import { findUses } from './uses.js';

const GLOBALS = ['test', 'it', 'specify'];
/** The members that still define a test. `test.mock` and `test.before` do not. */
const MODIFIERS = /^(test|it|only|skip|todo|each|for|if|skipIf|runIf|fails|failing|concurrent|sequential|extend)$/;

/** The whole of `test(...)`, `test.only(...)` or `test.each(rows)(...)`, given its `test`. */
function registrationOf(definer: Node): Node {
  for (let node = withWrappers(definer); ; node = withWrappers(node.parent as Node)) {
    const parent = node.parent as Node;
    const continues =
      parent.type === 'MemberExpression'
        ? parent.object === node && MODIFIERS.test(fixedName(parent.property, parent.computed) ?? '')
        : (parent.type === 'CallExpression' && parent.callee === node) ||
          parent.type === 'TaggedTemplateExpression' ||
          // The `(0, test)` that compilers emit.
          (parent.type === 'SequenceExpression' && parent.expressions[0]?.type === 'Literal');
    if (!continues) return unwrap(node);
  }
}

/** The functions that are written as the bodies of tests. */
export function findTestFunctions(unit: Unit, imports: Imports): Set<Node> {
  const usesOf = (pattern: Node | undefined): Node[] =>
    pattern?.type === 'Identifier' ? (unit.declared.get(pattern)?.references ?? []) : [];
  // node:test is itself the function.
  const imported = findUses(unit, imports, (source) => /^(everycheck\/test|node:test|mocha)$/.test(source)).filter(
    ({ name, source }) => GLOBALS.includes(name) || (source === 'node:test' && /^(default|\*)$/.test(name)),
  );
  const definers = new Set([
    ...imported.map(({ node }) => node),
    ...GLOBALS.flatMap((name) => unit.globals.get(name) ?? []),
  ]);
  const functions = new Set<Node>();
  for (const definer of definers) {
    const call = registrationOf(definer);
    const { parent } = withWrappers(call);
    const bodies = call.type === 'CallExpression' ? call.arguments.map(unwrap).filter(isFunction) : [];
    // `const it = test.extend(...)`, and the `t.test(...)` of a test's context.
    const aliases = parent?.type === 'VariableDeclarator' && bodies.length === 0 ? usesOf(parent.id) : [];
    const subtests = bodies
      .flatMap(({ params }) => usesOf(params[0]))
      .flatMap(({ parent }) =>
        parent?.type === 'MemberExpression' && fixedName(parent.property) === 'test' ? parent : [],
      );
    for (const other of [...aliases, ...subtests]) definers.add(other);
    for (const body of bodies) functions.add(body);
  }
  return functions;
}
