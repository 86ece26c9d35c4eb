import type { Remover } from './remover.js';
import { declaredIn, eagerNodes, type Node, type NodeOf, startsStatement, unwrap } from './syntax.js';

function isPlainRead(root: Node): boolean {
  return eagerNodes(root).every(
    (node) =>
      /^(Identifier|Literal|(Member|Binary|Logical|Parenthesized|This|Chain)Expression)$/.test(node.type) ||
      (node.type === 'UnaryExpression' && node.operator !== 'delete'),
  );
}

/** Whether a test is always true or always false, given that each of `flags` is false. */
function constantTruth(test: Node, flags: Set<Node>): boolean | undefined {
  const node = unwrap(test);
  if (flags.has(node)) return false;
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const inner = constantTruth(node.argument, flags);
    return inner === undefined ? undefined : !inner;
  }
  if (node.type !== 'LogicalExpression' || node.operator === '??') return undefined;
  const decisive = node.operator === '||';
  const operands: Node[] = [];
  let rest: Node = node;
  for (; rest.type === 'LogicalExpression' && rest.operator === node.operator; rest = rest.left)
    operands.push(rest.right);
  let isKnown = true;
  for (const operand of [rest, ...operands.reverse()]) {
    const truth = constantTruth(operand, flags);
    if (truth === decisive) return decisive;
    if (truth === undefined && !isPlainRead(operand)) return undefined;
    isKnown &&= truth !== undefined;
  }
  return isKnown ? !decisive : undefined;
}

function foldIf(statement: NodeOf<'IfStatement'>, truth: boolean, remover: Remover): void {
  const [kept, dropped] = truth
    ? [statement.consequent, statement.alternate]
    : [statement.alternate, statement.consequent];
  // A `var` is visible outside the branch that declares it.
  const names = (dropped ? eagerNodes(dropped) : [])
    .flatMap((node) => (node.type === 'VariableDeclaration' && node.kind === 'var' ? node.declarations : []))
    .flatMap(({ id }) => declaredIn(id).map(({ name }) => name));
  const hoisted = names.length > 0 ? `var ${names.join(', ')};` : '';
  if (kept) remover.keepOnly(statement, kept, `{${hoisted}`, '}');
  else if (hoisted) remover.replace(statement.start, statement.end, hoisted);
  else remover.removeStatement(statement);
}

/** The expressions and the `if` that a flag may decide, outermost first. A long chain is tried only at its two ends. */
function decidedBy(flag: Node): Node[] {
  const nodes: Node[] = [];
  for (let node = flag; ; node = node.parent as Node) {
    const parent = node.parent as Node;
    if ((parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') && parent.test === node)
      nodes.push(parent);
    if (unwrap(parent) === parent && parent.type !== 'LogicalExpression' && parent.type !== 'UnaryExpression') break;
    nodes.push(parent);
  }
  return nodes.filter((_, at) => at < 8 || at >= nodes.length - 8).reverse();
}

/** Replaces one use of `DEBUG` with false, and removes the code that can then never run. */
export function foldDebug(flag: Node, flags: Set<Node>, remover: Remover): void {
  for (const node of decidedBy(flag)) {
    if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
      const truth = constantTruth(node.test, flags);
      if (truth === undefined) continue;
      if (node.type === 'IfStatement') foldIf(node, truth, remover);
      else {
        // At the start of a statement a parenthesis could join the line before, so a word leads.
        const lead = startsStatement(node) ? 'void 0, (' : '(';
        remover.keepOnly(node, truth ? node.consequent : node.alternate, lead, ')');
      }
      return;
    }
    if (node.type === 'LogicalExpression' && constantTruth(node.left, flags) === (node.operator === '||')) {
      // The value of `x && DEBUG` is not always a boolean, so only a leading flag gives one.
      if (node.operator === '??' || !/^[(!\s]*$/.test(remover.textBetween(node.start, flag.start))) continue;
      if (node.parent?.type === 'ExpressionStatement') remover.removeStatement(node.parent);
      else remover.replace(node.start, node.end, String(node.operator === '||'));
      return;
    }
  }
  const isShorthand = flag.parent?.type === 'Property' && flag.parent.shorthand;
  remover.replace(flag.start, flag.end, isShorthand ? `${remover.textBetween(flag.start, flag.end)}: false` : 'false');
}
