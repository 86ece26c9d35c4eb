import type { Site } from '../../src/failure/site.js';
import { planCaptures } from './capture.js';
import { findDroppedVerdicts } from './dropped-verdicts.js';
import { isFunction, type Node, PREFIX } from './syntax.js';
import { insertStatement, type Unit } from './unit.js';
import { callsOf, PREDICATES, type Use, VERBS } from './uses.js';

export const RUNTIME = 'everycheck/internal/explain';
/** The names that explained code takes from `RUNTIME`, as `PREFIX` plus the name. */
export type RuntimeName = 'explain' | 'reportBare';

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

/**
 * Rewrites each condition so that its parts are kept in temporaries as they are evaluated:
 * `check(a < b)` becomes `check(explain(check, site, ($0 = a) < ($1 = b), $0, $1))`.
 */
export function explainCalls(unit: Unit, uses: Use[], modules: Node[], inTestCode: boolean): Set<RuntimeName> {
  const needed = new Set<RuntimeName>();
  const wraps: Wrap[] = [];
  const temporaries = new Map<Node, Set<string>>();
  const predicates = callsOf(uses, PREDICATES);
  const awaited = predicates.flatMap(({ parent }) => (parent?.type === 'AwaitExpression' ? parent : []));
  const quiet = new Set<Node>([...predicates, ...awaited, ...modules]);
  const calls = new Set(callsOf(uses, VERBS));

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

  const { dropped = [], returned = [] } = inTestCode ? findDroppedVerdicts(uses) : {};
  for (const node of [...dropped, ...returned]) {
    const after = returned.includes(node) ? ', true)' : ')';
    wraps.push(wrap(node, `${PREFIX}reportBare(${siteText(node, node, [], [])}, `, after));
    needed.add('reportBare');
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
