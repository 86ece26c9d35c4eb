// The code that is never mutated: what is no value, what only asserts or logs, the messages of checks, and what a comment leaves out.
import { parseSync } from 'oxc-parser';
import { findImports } from '../transform/imports.js';
import { isLibrary } from '../transform/runtime.js';
import { fixedName, isTypeOnly, type Node, type NodeOf, siblingsOf, walk, withWrappers } from '../transform/syntax.js';
import type { Unit } from '../transform/unit.js';
import { callsOf, findUses, VERBS } from '../transform/uses.js';

const WITHOUT_VALUES = /^(Import\w+|ExportAllDeclaration|ExportSpecifier|TSImportEqualsDeclaration|TSEnumDeclaration)$/;
const LOADS = /^(require(\.resolve)?|import\.meta\.[\w.]+)$/;
const LOGS = /^console\.\w+$|(^|\.)[_#]?log(ger)?\??\.(log|trace|debug|verbose|info|warn|error|fatal)$/i;
const MAX_CALLEE_LENGTH = 80;
const STRYKER_RULE = /^\s*Stryker (disable|restore)( next-line)? ([a-z, ]+)/i;

export interface Ignored {
  /** Whether a node is left alone, with all that is in it. */
  has(node: Node): boolean;
  /** Whether one of Stryker's comments turns a kind of mutant off at a node. */
  isDisabled(node: Node, kind: string): boolean;
  /** The calls of `check` and `ensure`, whose failures quote their text. */
  checks: Set<Node>;
}

/** Whether a node names something, as the 0 of `void 0` does, or is an argument that says what to load or to log. */
function isNoValue(node: Node, unit: Unit): boolean {
  if (isTypeOnly(node) || WITHOUT_VALUES.test(node.type) || (node as { directive?: string }).directive) return true;
  const parent = node.parent as Node & { key?: Node; computed?: boolean; source?: Node };
  if ((parent.key === node && !parent.computed) || parent.source === node) return true;
  if (parent.type === 'UnaryExpression') return parent.operator === 'void' && node.type === 'Literal';
  if (parent.type === 'JSXAttribute') return node.type === 'Literal';
  if (parent.type !== 'CallExpression' || parent.callee === node) return false;
  const callee = parent.callee.end - parent.callee.start > MAX_CALLEE_LENGTH ? '' : unit.textOf(parent.callee);
  return LOADS.test(callee) || LOGS.test(callee);
}

/** What a use of `DEBUG` decides. */
function debugCodeOf(flag: Node): Node[] {
  const node = withWrappers(flag);
  const parent = node.parent as Node;
  if (parent.type === 'LogicalExpression' || parent.type === 'UnaryExpression') return debugCodeOf(parent);
  const isBranch = parent.type === 'IfStatement' || parent.type === 'ConditionalExpression';
  if (!isBranch || parent.test !== node) return [node];
  return parent.alternate ? [node, parent.consequent] : [parent];
}

/** The message of a check, which is its second argument or the `msg` in its options. */
function messageOf({ arguments: [, given] }: NodeOf<'CallExpression'>): Node | undefined {
  if (given?.type !== 'ObjectExpression') return given;
  const message = given.properties.find((own) => own.type === 'Property' && fixedName(own.key, own.computed) === 'msg');
  return message && given.properties.length === 1 ? given : message;
}

/** The first statement or member that begins after an offset. */
function statementAfter(offset: number, { program }: Unit): Node | undefined {
  let found: Node | undefined;
  walk(program, true, (node) => {
    if (found || node.end <= offset) return undefined;
    const isItem = /Statement$|^Property$|^SwitchCase$/.test(node.type) || siblingsOf(node)?.includes(node);
    if (node.start >= offset && isItem) found = node;
    return true;
  });
  return found;
}

export function findIgnored(unit: Unit): Ignored {
  const { text, language } = unit;
  const uses = findUses(unit, findImports(unit), isLibrary);
  const hasRules = /everycheck-ignore-mutants|Stryker /.test(text);
  const comments = hasRules ? parseSync('source', text, { lang: language }).comments : [];
  const marks = comments.filter(({ value }) => /^[\s*]*everycheck-ignore-mutants\b/.test(value));
  const checks = callsOf(uses, VERBS);
  const nodes = new Set<Node | undefined>([
    ...checks.map(messageOf),
    ...callsOf(uses, /^assert$/),
    ...uses.flatMap(({ name, node }) => (name === 'DEBUG' ? debugCodeOf(node) : [])),
    ...marks.map(({ end }) => statementAfter(end, unit)),
  ]);
  const rules = comments.flatMap(({ value, end }) => {
    const [, verb, isForOneLine, kinds] = STRYKER_RULE.exec(value) ?? [];
    if (!kinds) return [];
    const gap = /^(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/.exec(text.slice(end))?.[0] ?? '';
    const line = isForOneLine ? unit.placeOf({ start: end + gap.length }).line : undefined;
    return { end, line, disables: verb === 'disable', kinds: kinds.toLowerCase().split(/[, ]+/) };
  });
  const isListed = (node: Node): boolean =>
    nodes.has(node) || (node.type === 'ExpressionStatement' && nodes.has(node.expression));

  return {
    checks: new Set(checks),
    has: (node) =>
      isListed(node) || isNoValue(node, unit) || (node.type === 'BlockStatement' && node.body.every(isListed)),
    isDisabled: (node, kind) =>
      !!rules.findLast(
        ({ end, line, kinds }) =>
          end <= node.start &&
          (line === undefined || line === unit.placeOf(node).line) &&
          (kinds.includes('all') || kinds.includes(kind.toLowerCase())),
      )?.disables,
  };
}
