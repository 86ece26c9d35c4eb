import type { Site } from '../../src/failure/site.js';
import { type Plan, planCaptures } from './capture.js';
import { findDroppedVerdicts } from './dropped-verdicts.js';
import { findListCalls, findOperands } from './explain-truthy.js';
import type { Imports } from './imports.js';
import { conditionOf } from './inline.js';
import { type Library, type RuntimeImport, runtimeImport } from './runtime.js';
import { callOf, isFunction, type Node, PREFIX, unwrap } from './syntax.js';
import { insertStatement, type Unit } from './unit.js';
import { callsOf, PREDICATES, type Use, VERBS } from './uses.js';

interface Wrap {
  start: number;
  end: number;
  before: string;
  after: string;
}

interface Context {
  imports: Imports;
  libraryOf(source: string): Library | undefined;
  inTestCode: boolean;
}

const LIST = `${PREFIX}list`;
const NO_CAPTURES: Plan = { captures: [], comparisons: [] };

function wrap({ start, end }: Node, before: string, after: string): Wrap {
  return { start, end, before, after };
}

/**
 * The body whose every run has its own temporaries. Parameter defaults and class fields have none.
 * `shared` says that the condition lies inside another, which is using that body meanwhile.
 */
function homeOf(condition: Node, conditions: Set<Node>): { body: Node | undefined; shared: boolean } {
  let shared = false;
  for (let node = condition; ; node = node.parent as Node) {
    const parent = node.parent as Node;
    if (parent.type === 'Program' || parent.type === 'StaticBlock') return { body: parent, shared };
    if (isFunction(parent)) return { body: parent.body === node ? node : undefined, shared };
    if (parent.parent?.type === 'ClassBody' && 'value' in parent && parent.value === node)
      return { body: undefined, shared };
    shared ||= conditions.has(parent);
  }
}

/**
 * Rewrites each condition so that its parts are kept in temporaries as they are evaluated:
 * `check(a < b)` becomes `check(explain(check, site, ($0 = a) < ($1 = b), $0, $1))`.
 */
export function explainCalls(unit: Unit, uses: Use[], context: Context): RuntimeImport[] {
  const { imports, libraryOf, inTestCode } = context;
  // A debug build, such as that of a linked package, already has the places and text of its own source.
  if (imports.imported.some(({ source, name }) => name === 'explain' && source.endsWith('/internal/explain')))
    return [];
  const needed = new Map<string, RuntimeImport>();
  const wraps: Wrap[] = [];
  const temporaries = new Map<Node, Set<string>>();
  const predicates = callsOf(uses, PREDICATES);
  const awaited = predicates.flatMap(({ parent }) => (parent?.type === 'AwaitExpression' ? parent : []));
  const modules = imports.imported.flatMap(({ name, binding }) => (name === '*' ? binding.references : []));
  const quiet = new Set<Node>([...predicates, ...awaited, ...modules]);
  const verdicts = inTestCode ? findDroppedVerdicts(unit, uses, imports) : undefined;
  const compared = verdicts?.compared ?? [];
  const conditions = new Set<Node>([...callsOf(uses, VERBS), ...compared]);

  function need(...wanted: Parameters<typeof runtimeImport>): string {
    const entry = runtimeImport(...wanted);
    needed.set(entry.local, entry);
    return entry.local;
  }

  function declare(body: Node, name: string): void {
    temporaries.set(body, (temporaries.get(body) ?? new Set<string>()).add(name));
  }

  function siteText(at: Node, condition: Node, { captures, comparisons }: Plan): string {
    const { file, line, column } = unit.placeOf(at);
    const ranges = captures.map(({ node, listed }): [number, number] =>
      listed ? [node.start - condition.start, node.end - condition.start] : [0, 0],
    );
    const site: Site = [inTestCode ? 1 : 0, file, line, column, unit.textOf(condition), ranges, comparisons];
    return JSON.stringify(JSON.stringify(site));
  }

  /** Keeps the parts of a condition. `call` gives what goes before and after it, given its site. */
  function capture(
    at: Node,
    condition: Node,
    library: Library,
    call: (site: string, resets: string) => [before: string, after: string],
  ): void {
    const plan = planCaptures(condition, unit, quiet);
    const { body, shared } = homeOf(at, conditions);
    const names = plan.captures.map((_, index) => (shared ? `${PREFIX}${at.start}_` : PREFIX) + index);
    if (!body && names.length > 0) wraps.push(wrap(condition, `((${names.join(', ')}) => `, ')()'));
    if (body) for (const name of names) declare(body, name);
    // A part that may be passed by is first set to a function, and functions are never shown.
    const resets = plan.captures.map(({ conditional }, index) => (conditional ? `${names[index]} = ` : '')).join('');
    const [before, after] = call(siteText(at, condition, plan), resets);
    wraps.push(wrap(condition, before, `${after}${names.map((name) => `, ${name}`).join('')})`));
    for (const [index, { node, list }] of plan.captures.entries()) {
      wraps.push(wrap(node, `(${names[index]} = `, ')'));
      if (!list) continue;
      const subject = `${names[list.capture]}, ${JSON.stringify(unit.textOf(list.node))}`;
      wraps.push(wrap(node, `${need(library, 'follow')}(${subject}, `, ')'));
    }
  }

  for (const { name, node, source } of uses) {
    const call = VERBS.test(name) ? callOf(node) : undefined;
    const condition = call && conditionOf(call, unit);
    if (!call || !condition || condition.type === 'SpreadElement') continue;
    const library = libraryOf(source) as Library;
    capture(call, condition, library, (site, resets) => [
      `${need(library, 'explain')}(${resets}${unit.textOf(call.callee)}, ${site}, `,
      '',
    ]);
  }

  const reportBare = (site: string): string => `${need('everycheck', 'reportBare')}(${site}, `;
  const reportWhole = (node: Node, after: string): number =>
    wraps.push(wrap(node, reportBare(siteText(node, node, NO_CAPTURES)), after));
  for (const node of verdicts?.dropped ?? []) reportWhole(node, ')');
  for (const node of verdicts?.returned ?? []) reportWhole(node, ', "false")');
  for (const node of compared)
    capture(node, node, 'everycheck', (site, resets) => [
      reportBare(`(${resets}${need('everycheck', 'reportBare')}, ${site})`),
      ', "false"',
    ]);
  const operands = inTestCode ? callsOf(uses, /^check$/).flatMap((call) => findOperands(call, unit)) : [];
  for (const node of operands) if (!verdicts?.dropped.has(unwrap(node))) reportWhole(node, ', "unproven")');
  for (const { object, method, callback } of inTestCode ? findListCalls(callsOf(uses, VERBS)) : []) {
    // One temporary serves them all: it is read at once, before the callback is evaluated.
    const follow = `${need('everycheck', 'follow')}(${LIST}, ${JSON.stringify(unit.textOf(object))}, `;
    declare(unit.program, LIST);
    wraps.push(wrap(object, `(${LIST} = `, ')'), wrap(callback, follow, `, "${method}")`));
  }

  const bodies: Wrap[] = [];
  for (const [body, names] of temporaries) {
    const declaration = `var ${[...names].join(', ')};`;
    if (/^(Program|BlockStatement|StaticBlock)$/.test(body.type)) insertStatement(unit, body, declaration);
    else bodies.push(wrap(body, `{${declaration} return `, '}'));
  }

  // Outermost first, so that wraps which share an edge nest properly.
  const ordered = [...bodies, ...wraps].sort((left, right) => left.start - right.start || right.end - left.end);
  for (const { start, end, before, after } of ordered) unit.edits.appendRight(start, before).prependLeft(end, after);
  return [...needed.values()];
}
