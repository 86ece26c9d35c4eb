import type { Site } from '../failure/site.js';
import { planCaptures } from './capture.js';
import { callOf, fixedName, isFunction, type Node, type NodeOf, PREFIX, withWrappers } from './syntax.js';
import type { Unit } from './unit.js';
import type { Use } from './uses.js';

export const RUNTIME = 'everycheck/internal/explain';
/** The names that explained code takes from `RUNTIME`, as `PREFIX` plus the name. */
export type RuntimeName = 'explain' | 'reportBare';

const VERBS = /^(check|ensure|assert)$/;
const PREDICATES = /^(equal|close|throws|rejects|exits)$/;

interface Wrap {
  start: number;
  end: number;
  before: string;
  after: string;
}

function wrap({ start, end }: Node, before: string, after: string): Wrap {
  return { start, end, before, after };
}

/**
 * The body whose every run can have its own temporaries. Parameter defaults and class fields have no such
 * body: they borrow the one outside, and `shared` then says that other checks may be using it meanwhile.
 */
function homeOf(call: Node, calls: Set<Node>): { body: Node; shared: boolean } {
  let shared = false;
  for (let node = call; ; node = node.parent as Node) {
    const parent = node.parent as Node;
    if (parent.type === 'Program' || parent.type === 'StaticBlock') return { body: parent, shared };
    if (isFunction(parent) && parent.body === node) return { body: node, shared };
    shared ||= isFunction(parent) || parent.type === 'ClassBody' || calls.has(parent);
  }
}

/** Inserts a statement ahead of a body's own, leaving its directives and leading comments first. */
export function insertStatement(unit: Unit, body: Node, statement: string): void {
  const statements = (body as NodeOf<'BlockStatement'>).body;
  const first = statements.find((node) => !(node as { directive?: string }).directive);
  if (first) unit.edits.appendLeft(first.start, statement);
}

/** The expression that a predicate's verdict is dropped at, if it is: a statement, or all that a test or a loop does. */
function droppedAt(call: Node, testCalls: Set<Node>): Node | undefined {
  const node = withWrappers(call);
  const parent = node.parent as Node;
  if (parent.type === 'AwaitExpression' || (parent.type === 'UnaryExpression' && parent.operator === '!')) {
    return droppedAt(parent, testCalls);
  }
  const taker = parent.type === 'ArrowFunctionExpression' ? parent.parent : undefined;
  const isLoop =
    taker?.type === 'CallExpression' &&
    taker.callee.type === 'MemberExpression' &&
    fixedName(taker.callee.property) === 'forEach';
  return parent.type === 'ExpressionStatement' || isLoop || testCalls.has(taker as Node) ? node : undefined;
}

/** The call that takes a test's function: `test(...)`, `test.only(...)` or `test.each(rows)(...)`. */
function registrationOf(node: Node): Node {
  const parent = node.parent as Node;
  const continues = parent.type === 'MemberExpression' || (parent.type === 'CallExpression' && parent.callee === node);
  return continues ? registrationOf(parent) : node;
}

/**
 * Rewrites each condition so that its parts are kept in temporaries as they are evaluated:
 * `check(a < b)` becomes `check(explain(check, site, ($0 = a) < ($1 = b), $0, $1))`.
 */
export function explainCalls(unit: Unit, uses: Use[], modules: Node[], inTestCode: boolean): Set<RuntimeName> {
  const needed = new Set<RuntimeName>();
  const wraps: Wrap[] = [];
  const temporaries = new Map<Node, Set<string>>();
  const callsOf = (names: RegExp): NodeOf<'CallExpression'>[] =>
    uses.map(({ name, node }) => (names.test(name) ? callOf(node) : undefined)).filter((call) => call !== undefined);
  const predicates = callsOf(PREDICATES);
  const awaited = predicates.flatMap(({ parent }) => (parent?.type === 'AwaitExpression' ? parent : []));
  const quiet = new Set<Node>([...predicates, ...awaited, ...modules]);
  const calls = new Set(callsOf(VERBS));

  function siteText(call: Node, condition: Node, ranges: Site[5], comparisons: Site[6]): string {
    const { file, line, column } = unit.placeOf(call);
    const site: Site = [inTestCode ? 1 : 0, file, line, column, unit.textOf(condition), ranges, comparisons];
    return JSON.stringify(JSON.stringify(site));
  }

  for (const call of calls) {
    const [condition] = call.arguments;
    if (!condition || condition.type === 'SpreadElement') continue;
    const { captures, comparisons } = planCaptures(condition, unit, quiet);
    const { body, shared } = homeOf(call, calls);
    const stem = shared ? `${PREFIX}${call.start}_` : PREFIX;
    const verb = unit.textOf(call.callee);
    const outer = wrap(condition, `${PREFIX}explain(`, '');
    const ranges: Site[5] = [];
    wraps.push(outer);
    if (captures.length > 0 && !temporaries.has(body)) temporaries.set(body, new Set());
    for (const { node, listed, conditional } of captures) {
      const name = stem + ranges.length;
      ranges.push(listed ? [node.start - condition.start, node.end - condition.start] : [0, 0]);
      wraps.push(wrap(node, `(${name} = `, ')'));
      temporaries.get(body)?.add(name);
      // A part that may be passed by is first set to a function, and functions are never shown.
      if (conditional) outer.before += `${name} = `;
      outer.after += `, ${name}`;
    }
    outer.before += `${verb}, ${siteText(call, condition, ranges, comparisons)}, `;
    outer.after += ')';
    needed.add('explain');
  }

  if (inTestCode) {
    const testCalls = new Set(
      uses.filter(({ name }) => /^(test|it)$/.test(name)).map(({ node }) => registrationOf(node)),
    );
    // A promise is true whatever it settles to, and so is a function.
    const promises = callsOf(/^rejects$/).filter((call) => withWrappers(call).parent?.type === 'LogicalExpression');
    const functions = [...calls].flatMap(({ arguments: [first] }) => (first && isFunction(first) ? first : []));
    for (const node of new Set([...predicates.map((call) => droppedAt(call, testCalls)), ...promises, ...functions])) {
      if (!node) continue;
      wraps.push(wrap(node, `${PREFIX}reportBare(${siteText(node, node, [], [])}, `, ')'));
      needed.add('reportBare');
    }
  }

  for (const [body, names] of temporaries) {
    const declaration = `var ${[...names].join(', ')};`;
    if (/^(Program|BlockStatement|StaticBlock)$/.test(body.type)) insertStatement(unit, body, declaration);
    else wraps.unshift(wrap(body, `{${declaration} return `, '}'));
  }

  // Outermost first, so that wraps which share an edge nest properly.
  wraps.sort((left, right) => left.start - right.start || right.end - left.end);
  for (const { start, end, before, after } of wraps) unit.edits.appendRight(start, before).prependLeft(end, after);
  return needed;
}
