// In a hot loop, calling an imported function costs more than the comparison that it is given. So a release build
// tests the condition in place, and makes the call only when that has something to do.
import { isLibrary, type RuntimeImport, runtimeImport } from './runtime.js';
import { callOf, eagerNodes, fixedName, isFunction, type Node, type NodeOf, PREFIX, unwrap } from './syntax.js';
import type { Unit } from './unit.js';
import type { Use } from './uses.js';

const VERDICT = `${PREFIX}verdict`;

/** The condition of a call of `check`, `ensure` or `assert`, also where an earlier build has moved it ahead of the call. */
export function conditionOf(call: NodeOf<'CallExpression'>, unit: Unit): Node | undefined {
  const [first] = call.arguments;
  if (!first || fixedName(first) !== VERDICT) return first;
  const declarator = unit.resolved.get(first)?.identifier.parent;
  return declarator?.type === 'VariableDeclarator' && declarator.init ? unwrap(declarator.init) : first;
}

function isInLoop(statement: Node): boolean {
  let node = statement.parent;
  while (node && !isFunction(node) && !/^(For|While|DoWhile)/.test(node.type)) node = node.parent;
  return !!node && !isFunction(node);
}

/** Whether nothing can tell that an argument was not evaluated. */
function isInert(argument: Node, unit: Unit): boolean {
  return eagerNodes(argument).every((node) => {
    if (node.type === 'Identifier')
      return unit.resolved.has(node) || (node.parent?.type === 'Property' && node.parent.value !== node);
    if (node.type === 'Property') return !node.computed;
    return isFunction(node) || /^(Literal|(Array|Object)Expression)$/.test(node.type);
  });
}

/** Whether a condition may run a predicate, whose detail is claimed by its place inside the call. */
function mayRefute(condition: Node, unit: Unit): boolean {
  return eagerNodes(condition).some((node) => {
    if (node.type !== 'CallExpression') return /^(Spread|New|Tagged|Await|Yield)/.test(node.type);
    const owner = node.callee.type === 'MemberExpression' ? node.callee.object : node;
    return unit.resolved.has(owner) || !/^(Math|Number)$/.test(fixedName(owner) ?? '');
  });
}

/** Inlines the passing path of each `check` and `ensure` that is a statement in a loop. */
export function inlineChecks(unit: Unit, uses: Use[]): RuntimeImport[] {
  const needed = new Map<string, RuntimeImport>();
  for (const { name, node, source } of uses) {
    const call = /^(check|ensure)$/.test(name) ? callOf(node) : undefined;
    const [condition, ...rest] = call?.arguments ?? [];
    const statement = call?.parent;
    if (!isLibrary(source) || !condition || statement?.type !== 'ExpressionStatement' || !isInLoop(statement)) continue;
    if (fixedName(condition) === VERDICT || mayRefute(condition, unit)) continue;
    if (!rest.every((argument) => isInert(argument, unit))) continue;
    const state = runtimeImport(source, 'state');
    needed.set(source, state);
    // A cycle of imports may call a function before its module has set the constant.
    const shortcut = `try { if (${VERDICT} === true && ${state.local}.busy === false) break ${VERDICT}; } catch {}`;
    unit.edits
      .prependRight(condition.start, `${VERDICT}: { const ${VERDICT} = (`)
      .appendLeft(condition.end, `); ${shortcut} `)
      .appendLeft(condition.start, VERDICT)
      .move(statement.start, condition.start, condition.end)
      .prependLeft(statement.end, ' }');
  }
  return [...needed.values()];
}
