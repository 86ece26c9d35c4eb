// Puts a counter at each statement, function and branch that Istanbul counts (istanbul-lib-instrument/src/visitor.js).
// That library needs all of Babel, which Vitest 4 and a project without Jest do not offer. A test holds the two equal.
import type { Range } from 'istanbul-lib-coverage';
import { isTypeOnly, type Node, type NodeOf, siblingsOf, walk } from '../../../../../compiler/transform/syntax.js';
import type { Unit } from '../../../../../compiler/transform/unit.js';
import type { CounterLayout } from '../../../../protocol/coverage-counts.js';
import { type Hint, withoutParentheses } from './hints.js';

export interface CounterOptions {
  /** The expression that gives the array of counts. */
  counts: string;
  hintOf(node: Node): Hint | undefined;
  /** Whether a node has no counter of its own. Those inside it keep theirs. */
  isUncounted(node: Node): boolean;
  ignoreClassMethods: string[];
}

type FunctionNode = NodeOf<'ArrowFunctionExpression'> | import('oxc-parser').Function;
type Span = { start: number; end: number };

const LOOP = /^(For|ForIn|ForOf|While|DoWhile|With)Statement$/;
const STATEMENT = /^(Expression|Break|Continue|Debugger|Return|Throw|Try|Labeled|If|Switch)Statement$/;
const ANONYMOUS = /^(ArrowFunction|Function|Class)Expression$/;
/** These have no counter, but a hint before them holds for all that is inside. Before other such nodes it does not. */
const TAKES_HINT = /^(BlockStatement|Export(Default|Named)Declaration|ClassDeclaration|VariableDeclaration)$/;
/** The place of an `else` that is not there. */
const NOWHERE = { start: {}, end: {} } as Range;

function isMethod(node: Node): node is NodeOf<'MethodDefinition' | 'Property'> {
  return node.type === 'MethodDefinition' || (node.type === 'Property' && (node.method || node.kind !== 'init'));
}

class Instrumenter {
  readonly layout: CounterLayout = { size: 1, statementMap: {}, fnMap: {}, branchMap: {}, s: {}, f: {}, b: {} };
  private readonly totals = { s: 0, f: 0, b: 0 };
  /** The arms of an `if` that a hint leaves out. */
  private readonly skipped = new Set<Node>();
  private readonly switches = new Map<Node, number>();

  constructor(
    private readonly unit: Unit,
    private readonly options: CounterOptions,
  ) {}

  private rangeOf(span: Span): Range {
    const position = (start: number): Range['start'] => {
      const { line, column } = this.unit.placeOf({ start });
      return { line, column: column - 1 };
    };
    return { start: position(span.start), end: position(span.end) };
  }

  /** The code that adds one to the counter that was made last. */
  private get increment(): string {
    return `${this.options.counts}[${this.layout.size - 1}]++`;
  }

  private newStatement(node: Node): string {
    const index = this.totals.s++;
    this.layout.statementMap[index] = this.rangeOf(withoutParentheses(node));
    this.layout.s[index] = this.layout.size++;
    return this.increment;
  }

  private newBranch(type: string, node: Node): number {
    const loc = this.rangeOf(node);
    this.layout.branchMap[this.totals.b] = { loc, type, locations: [], line: loc.start.line };
    this.layout.b[this.totals.b] = [];
    return this.totals.b++;
  }

  private newArm(branch: number, node: Node | null): string {
    this.layout.branchMap[branch]?.locations.push(node ? this.rangeOf(withoutParentheses(node)) : NOWHERE);
    this.layout.b[branch]?.push(this.layout.size++);
    return this.increment;
  }

  /** Nodes are visited from the outside in, so what is put around one lies inside all that was put there before. */
  private surround({ start, end }: Span, before: string, after = ''): void {
    this.unit.edits.appendRight(start, before);
    if (after) this.unit.edits.prependLeft(end, after);
  }

  private countExpression(node: Node, increment: string): void {
    this.surround(node, `(${increment}, `, ')');
  }

  /** Gives the body of an `if` or a loop braces, and counts its start. */
  private openBlock(body: Node, increment?: string): void {
    const counting = increment ? `${increment};` : '';
    if (body.type === 'BlockStatement') this.unit.edits.appendRight(body.start + 1, counting);
    else this.surround(body, `{${counting}`, '}');
  }

  private countStatement(node: Node): void {
    let first = node;
    while (first.parent?.type === 'LabeledStatement') first = first.parent;
    const increment = this.newStatement(node);
    if (siblingsOf(first)) this.surround(first, `${increment};`);
    else this.surround(first, `{${increment};`, '}');
  }

  /** `node` is the method, where `value` is its function. */
  private countFunction(node: Node, value: FunctionNode): void {
    const { body, id } = value;
    if (!body) return;
    const index = this.totals.f++;
    const loc = this.rangeOf(withoutParentheses(body));
    const decl = this.rangeOf(id ?? { start: node.start, end: node.start + 1 });
    this.layout.fnMap[index] = { name: id?.name ?? `(anonymous_${index})`, decl, loc, line: loc.start.line };
    this.layout.f[index] = this.layout.size++;
    const { increment } = this;
    if (body.type !== 'BlockStatement') {
      this.countExpression(body, `${increment}, ${this.newStatement(body)}`);
      return;
    }
    const directive = body.body.findLast((statement) => 'directive' in statement && statement.directive);
    this.unit.edits.appendRight(directive ? directive.end : body.start + 1, `;${increment};`);
  }

  /** A function takes its name from its variable only if nothing stands between them. */
  private countInitialiser(declarator: Node, value: Node): void {
    const declaration = declarator.parent as Node;
    const statement = declaration.parent?.type === 'ExportNamedDeclaration' ? declaration.parent : declaration;
    const isInBlock = statement !== declaration || /^(Program|BlockStatement)$/.test(statement.parent?.type ?? '');
    const increment = this.newStatement(value);
    if (isInBlock && ANONYMOUS.test(withoutParentheses(value).type)) this.surround(statement, `${increment};`);
    else this.countExpression(value, increment);
  }

  private countIf(node: NodeOf<'IfStatement'>): void {
    const { consequent, alternate } = node;
    const hint = this.options.hintOf(node);
    const branch = this.newBranch('if', node);
    const taken = hint === 'if' ? undefined : this.newArm(branch, node);
    const passed = hint === 'else' ? undefined : this.newArm(branch, alternate);
    if (!taken) this.skipped.add(consequent);
    if (!passed && alternate) this.skipped.add(alternate);
    if (alternate) this.openBlock(alternate, passed);
    else if (passed) this.surround(node, '', ` else {${passed};}`);
    this.openBlock(consequent, taken);
  }

  private countCase(node: NodeOf<'SwitchCase'>): void {
    const branch = this.switches.get(node.parent as Node);
    if (branch === undefined) return;
    const counting = `${this.newArm(branch, node)};`;
    if (node.consequent[0]) this.surround(node.consequent[0], counting);
    else this.surround(node, '', counting);
  }

  private countArms(type: string, node: Node, arms: Node[]): void {
    const branch = this.newBranch(type, node);
    for (const arm of arms) this.countExpression(arm, this.newArm(branch, arm));
  }

  private isWanted = (node: Node): boolean => this.options.hintOf(withoutParentheses(node)) !== 'next';

  /** A chain of `&&`, `||` and `??` is one branch, with an arm for each operand. */
  private countChain(node: NodeOf<'LogicalExpression'>): void {
    let { parent } = node;
    while (parent?.type === 'ParenthesizedExpression') parent = parent.parent;
    if (parent?.type === 'LogicalExpression') return;
    const operands: Node[] = [];
    for (const waiting: Node[] = [node]; waiting.length > 0; ) {
      const next = waiting.pop() as Node;
      const inner = withoutParentheses(next);
      if (!this.isWanted(inner)) continue;
      if (inner.type === 'LogicalExpression') waiting.push(inner.right, inner.left);
      else operands.push(next);
    }
    this.countArms('binary-expr', node, operands);
  }

  /** What is to be done for a node. Undefined for one that Istanbul does not look at. */
  private actionFor(node: Node): (() => void) | undefined {
    if (isMethod(node))
      return node.key.type === 'PrivateIdentifier'
        ? undefined
        : () => this.countFunction(node, node.value as FunctionNode);
    switch (node.type) {
      case 'FunctionExpression':
        if (node.parent && isMethod(node.parent) && node.parent.value === node) return undefined;
        return () => this.countFunction(node, node);
      case 'FunctionDeclaration':
      case 'ArrowFunctionExpression':
        return () => this.countFunction(node, node);
      case 'VariableDeclarator':
        return () => node.init && this.countInitialiser(node, node.init);
      case 'PropertyDefinition':
        return () => node.value && this.countExpression(node.value, this.newStatement(node.value));
      case 'AssignmentPattern':
        return () => this.countArms('default-arg', node, [node.right]);
      case 'ConditionalExpression':
        return () => this.countArms('cond-expr', node, [node.consequent, node.alternate].filter(this.isWanted));
      case 'LogicalExpression':
        return () => this.countChain(node);
      case 'SwitchCase':
        return () => this.countCase(node);
    }
    if (TAKES_HINT.test(node.type)) return () => undefined;
    if (!STATEMENT.test(node.type) && !LOOP.test(node.type)) return undefined;
    if (node.type === 'ExpressionStatement' && typeof node.directive === 'string') return undefined;
    return () => {
      this.countStatement(node);
      if (node.type === 'IfStatement') this.countIf(node);
      if (node.type === 'SwitchStatement') this.switches.set(node, this.newBranch('switch', node));
    };
  }

  private isIgnoredMethod(node: Node): boolean {
    const key = node.type === 'MethodDefinition' ? node.key : node.type === 'FunctionExpression' ? node.id : undefined;
    return key?.type === 'Identifier' && this.options.ignoreClassMethods.includes(key.name);
  }

  /** Says whether to go on to the node's children. */
  visit(node: Node): true | undefined {
    if (this.skipped.has(node) || isTypeOnly(node)) return undefined;
    const action = this.actionFor(node);
    if (!action) return true;
    if (!this.isWanted(node) || this.isIgnoredMethod(node)) return undefined;
    if (!this.options.isUncounted(node)) action();
    return true;
  }
}

/** Edits the unit, and says which counter stands for what. The first counts the loads of the file. */
export function addCounters(unit: Unit, options: CounterOptions): CounterLayout {
  const instrumenter = new Instrumenter(unit, options);
  walk(unit.program, true, (node) => instrumenter.visit(node));
  unit.edits.append(`\n;${options.counts}[0]++;\n`);
  const { layout } = instrumenter;
  for (const [index, arms] of Object.entries(layout.b)) {
    if (arms.length > 0) continue;
    delete layout.b[index];
    delete layout.branchMap[index];
  }
  return layout;
}
