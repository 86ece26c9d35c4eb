import { type Node, siblingsOf } from './syntax.js';
import type { Unit } from './unit.js';

/** Takes code out of a file, keeps it valid, and remembers what has gone. */
export class Remover {
  /** 1 at each offset that has gone. */
  private readonly gone: Uint8Array;
  /** Each statement's index among its siblings. */
  private readonly positions = new Map<Node, number>();

  constructor(private readonly unit: Unit) {
    this.gone = new Uint8Array(unit.text.length);
  }

  isGone({ start }: { start: number }): boolean {
    return this.gone[start] === 1;
  }

  replace(start: number, end: number, text: string): void {
    if (start === end) return;
    this.gone.fill(1, start, end);
    this.unit.edits.update(start, end, text);
  }

  textBetween(start: number, end: number): string {
    return this.unit.text.slice(start, end);
  }

  /** Replaces a node with one of its parts, set between `before` and `after`. */
  keepOnly(node: Node, part: Node, before: string, after: string): void {
    this.replace(node.start, part.start, before);
    if (part.end < node.end) this.replace(part.end, node.end, after);
    else this.unit.edits.prependLeft(part.end, after);
  }

  removeStatement(statement: Node): void {
    const siblings = siblingsOf(statement);
    if (!this.positions.has(statement))
      for (const [at, node] of siblings?.entries() ?? []) this.positions.set(node, at);
    const position = this.positions.get(statement) ?? 0;
    const [previous, next] = [siblings?.[position - 1], siblings?.[position + 1]];
    // Without a semicolon, the statement before could run on into the one after, or a string become a directive.
    const needsSemicolon =
      (previous && this.unit.text[previous.end - 1] !== ';') ||
      (next && /["']/.test(this.unit.text.charAt(next.start)));
    const filler = !siblings ? '{}' : needsSemicolon ? ';' : '';
    this.replace(statement.start, statement.end, filler);
  }

  /** Removes some of the items of a comma-separated list; at least one must stay. */
  removeItems(items: Node[], unwanted: Set<Node>): void {
    const last = items.findLast((item) => !unwanted.has(item)) as Node;
    items.forEach((item, index) => {
      if (item.start < last.start && unwanted.has(item)) this.replace(item.start, (items[index + 1] as Node).start, '');
    });
    this.replace(last.end, (items.at(-1) as Node).end, '');
  }
}
