// Where a file's calls and their arguments stand, for writing an inline snapshot into one.
import { type Node, unwrap, walk } from './syntax.js';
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

/** Where the properties that lead to a method begin, as `.resolves` does in `expect(promise).resolves.toBe`. */
function startOfLinks(callee: Node): number {
  return callee.type === 'MemberExpression' ? startOfLinks(unwrap(callee.object)) : callee.end - 1;
}

/**
 * A file's calls by the `line:column` that a stack gives. That is the place of the name that is called or, for a call
 * that is put off, one among the properties before it.
 */
export function callSites(text: string, name: string): Map<string, CallSite> {
  const unit = parseUnit(text, name);
  const sites = new Map<string, CallSite>();
  const visit = (node: Node): void => {
    if (node.type !== 'CallExpression') return;
    const callee = unwrap(node.callee);
    const called = callee.type === 'MemberExpression' ? callee.property : callee;
    if (called.type !== 'Identifier') return;
    const site: CallSite = {
      callee: called.name,
      start: called.start,
      close: node.end - 1,
      arguments: node.arguments.map((argument) => ({
        start: argument.start,
        end: argument.end,
        kind: kindOf(argument),
      })),
    };
    const hasLinks = callee.type === 'MemberExpression' && unwrap(callee.object).type === 'MemberExpression';
    for (let start = hasLinks ? startOfLinks(callee) : called.start; start <= called.start; start++) {
      const { line, column } = unit.placeOf({ start });
      sites.set(`${line}:${column}`, site);
    }
  };
  walk(unit.program, true, (node) => {
    visit(node);
    return true;
  });
  return sites;
}
