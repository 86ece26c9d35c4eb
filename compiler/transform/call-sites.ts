// Where a file's calls and their arguments stand, for writing an inline snapshot into one.
import { forEachChild, type Node, unwrap } from './syntax.js';
import { parseUnit } from './unit.js';

export interface CallSite {
  /** The name of the function or method. */
  callee: string;
  /** The offsets of that name, and of the closing parenthesis. */
  start: number;
  close: number;
  arguments: { start: number; end: number; kind: 'text' | 'spread' | 'other' }[];
}

function kindOf(node: Node): CallSite['arguments'][number]['kind'] {
  if (node.type === 'SpreadElement') return 'spread';
  if (node.type === 'TemplateLiteral') return node.expressions.length === 0 ? 'text' : 'other';
  return node.type === 'Literal' && typeof node.value === 'string' ? 'text' : 'other';
}

/** A file's calls by the `line:column` of the name that is called, which is the place that a stack gives. */
export function callSites(text: string, name: string): Map<string, CallSite> {
  const unit = parseUnit(text, name);
  const sites = new Map<string, CallSite>();
  const visit = (node: Node): void => {
    forEachChild(node, visit, undefined);
    if (node.type !== 'CallExpression') return;
    const callee = unwrap(node.callee);
    const called = callee.type === 'MemberExpression' ? callee.property : callee;
    if (called.type !== 'Identifier') return;
    const { line, column } = unit.placeOf(called);
    sites.set(`${line}:${column}`, {
      callee: called.name,
      start: called.start,
      close: node.end - 1,
      arguments: node.arguments.map((argument) => ({
        start: argument.start,
        end: argument.end,
        kind: kindOf(argument),
      })),
    });
  };
  visit(unit.program);
  return sites;
}
