import { type Node, siblingsOf, startsStatement, walk, withWrappers } from '../transform/syntax.js';
import type { Unit } from '../transform/unit.js';
import { findIgnored } from './ignored.js';
import { replacementsFor } from './operators.js';

/** One change to the source: `replacement` is written from `start` to `end`. */
export interface Mutation {
  kind: string;
  start: number;
  end: number;
  replacement: string;
  /** The node that takes its switch: the changed one, or the nearest around it that can. */
  site: Node;
  /** It lies in a check, whose text must stay as it is until the mutant is tried. */
  isQuoted: boolean;
}

/** Whether a statement that began with a bracket in place of this node would continue the one before it. */
export function needsSemicolon(node: Node, { text }: Unit): boolean {
  const statement = startsStatement(node);
  const siblings = (statement && siblingsOf(statement)) ?? [];
  const before = siblings[siblings.indexOf(statement as Node) - 1];
  return !!before && text[before.end - 1] !== ';';
}

const runsTogether = (left = '', right = ''): boolean => /^([\w$]{2}|\+\+|--)$/.test(left + right);

/** A replacement with what keeps it apart from the text around it. */
function fitted(replacement: string, node: Node, unit: Unit): string {
  const { text } = unit;
  const opens = /^[-+([`/]/;
  const isExposed = opens.test(replacement) && needsSemicolon(node, unit);
  const before = isExposed ? ';' : runsTogether(text[node.start - 1], replacement[0]) ? ' ' : '';
  return before + replacement + (runsTogether(replacement.at(-1), text[node.end]) ? ' ' : '');
}

/** Parentheses would cut an optional chain short, and part a method from its receiver or a member from `delete`. */
function siteOf(node: Node): Node {
  let link = node;
  const continues = ({ parent }: Node): boolean =>
    !!parent && /^(Member|Call|TSNonNull)Expression$/.test(parent.type) && parent.start === node.start;
  while (continues(link)) link = link.parent as Node;
  if (link.parent?.type !== 'ChainExpression') return node;
  const chain = withWrappers(link.parent);
  const user = chain.parent as Node & { callee?: Node; operator?: string };
  return user.callee === chain || user.operator === 'delete' ? siteOf(user) : link.parent;
}

/** All the mutations of a file, in the order of its text. */
export function findMutations(unit: Unit): Mutation[] {
  const ignored = findIgnored(unit);
  const mutations: Mutation[] = [];
  walk<{ check?: Node }>(unit.program, {}, (node, _, { check }) => {
    if (ignored.has(node)) return undefined;
    const { start, end } = node;
    for (const [kind, text] of replacementsFor(node, unit, ignored.checks)) {
      if (ignored.isDisabled(node, kind)) continue;
      const replacement = fitted(text, node, unit);
      mutations.push({ kind, start, end, replacement, site: check ?? siteOf(node), isQuoted: !!check });
    }
    return { check: check ?? (ignored.checks.has(node) ? node : undefined) };
  });
  return mutations;
}

/** A text with one mutation written in. */
export function withMutation(text: string, { start, end, replacement }: Mutation): string {
  return text.slice(0, start) + replacement + text.slice(end);
}
