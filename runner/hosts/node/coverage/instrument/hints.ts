// The comments by which a source keeps parts of itself out of Istanbul's figures.
import type { Comment } from 'oxc-parser';
import type { Node } from '../../../../../compiler/transform/syntax.js';

export type Hint = 'if' | 'else' | 'next';

const HINT = /^\s*istanbul\s+ignore\s+(if|else|next|file)(?=\W|$)/;
const BLANKS = /\s*/y;

export function ignoresFile(comments: Comment[]): boolean {
  return comments.some(({ value }) => HINT.exec(value)?.[1] === 'file');
}

/** The hints by the offset of the token that they precede. Of several before one token, the last counts. */
function hintsByOffset(text: string, comments: Comment[]): Map<number, Hint> {
  const ends = new Map(comments.map(({ start, end }) => [start, end]));
  const tokenAfter = (offset: number): number => {
    for (let next: number | undefined = offset; next !== undefined; next = ends.get(offset)) {
      BLANKS.lastIndex = next;
      offset = next + (BLANKS.exec(text) as RegExpExecArray)[0].length;
    }
    return offset;
  };
  const hints = new Map<number, Hint>();
  for (const { value, end } of comments) {
    const hint = HINT.exec(value)?.[1];
    if (hint) hints.set(tokenAfter(end), hint as Hint);
  }
  return hints;
}

/** Babel, whose tree Istanbul reads, has no node for parentheses. */
export function withoutParentheses(node: Node): Node {
  return node.type === 'ParenthesizedExpression' ? withoutParentheses(node.expression) : node;
}

/** Gives the hint of a node. As in Babel, a comment belongs to the outermost node that starts after it. */
export function createHints(text: string, comments: Comment[]): (node: Node) => Hint | undefined {
  const hints = hintsByOffset(text, comments);
  const hintOf = (node: Node): Hint | undefined => {
    const parent = node.parent as Node;
    if (parent.start === node.start && parent.type !== 'Program') return undefined;
    return hints.get(node.start) ?? (parent.type === 'ParenthesizedExpression' ? hintOf(parent) : undefined);
  };
  return hints.size > 0 ? hintOf : () => undefined;
}

/** The lines, from 1, between `istanbul ignore start` and `stop`. Only Vitest's copy of Istanbul knows these. */
export function ignoredLinesOf(text: string): Set<number> {
  const lines = new Set<number>();
  let isIgnoring = false;
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    const word = /istanbul\s+ignore\s+(start|stop)/.exec(line)?.[1];
    if (isIgnoring || word === 'start') lines.add(index + 1);
    if (word) isIgnoring = word === 'start';
  }
  return lines;
}
