// Cuts a source file into parts that can change apart from each other: the body of each function, and the rest.
// A function is a part only if a switch stands at its start, so that a run shows whether it was called.

import { isFunction, type Node } from '../../../../compiler/transform/syntax.js';
import { groupBy } from '../../../protocol/group-by.js';
import { shortHash } from '../../../protocol/inputs-fingerprint.js';
import type { Mutant, Target } from '../mutants.js';

interface Part {
  start: number;
  end: number;
  inner: Part[];
  /** A hash of its own text, without that of its inner parts, and of its place in the part around it. */
  key: string;
}

type Range = Pick<Part, 'start' | 'end'>;

const holds = (outer: Range, inner: Range): boolean => outer.start <= inner.start && inner.end <= outer.end;
const isBody = (node: Node): boolean => !!node.parent && isFunction(node.parent) && node.parent.body === node;

function innermost(part: Part, range: Range): Part {
  const inner = part.inner.find((each) => holds(each, range));
  return inner ? innermost(inner, range) : part;
}

/** An offset that stays the same when an inner part grows. */
function offsetIn(part: Part, position: number): number {
  const before = part.inner.filter(({ end }) => end <= position);
  return before.reduce((offset, { start, end }) => offset - (end - start) + 1, position - part.start);
}

export class SourceParts {
  /** Of every part of every file. */
  readonly keys = new Set<string>();
  /** By the name of a file, the key of what lies outside its functions. */
  private readonly tops = new Map<string, string>();
  /** By the number of a mutant. */
  private readonly places = new Map<number, { part: string; key: string }>();

  constructor(mutants: Mutant[]) {
    for (const [target, own] of groupBy(mutants, (mutant) => mutant.target)) this.addFile(target, own);
  }

  private giveKeys(part: Part, place: string, text: string): void {
    const starts = [part.start, ...part.inner.map(({ end }) => end)];
    const pieces = starts.map((start, index) => text.slice(start, part.inner[index]?.start ?? part.end));
    part.key = shortHash(JSON.stringify([place, pieces]));
    this.keys.add(part.key);
    for (const [index, inner] of part.inner.entries()) this.giveKeys(inner, `${part.key} ${index}`, text);
  }

  private addFile({ name, unit: { text } }: Target, mutants: Mutant[]): void {
    const top: Part = { start: 0, end: text.length, inner: [], key: '' };
    const bodies = [...new Set(mutants.map(({ site }) => site).filter(isBody))];
    for (const { start, end } of bodies.sort((left, right) => left.start - right.start || right.end - left.end))
      innermost(top, { start, end }).inner.push({ start, end, inner: [], key: '' });
    this.giveKeys(top, name, text);
    this.tops.set(name, top.key);
    for (const { number, site, start, end, kind, replacement } of mutants) {
      const part = innermost(top, site);
      const key = shortHash(JSON.stringify([part.key, offsetIn(part, start), offsetIn(part, end), kind, replacement]));
      this.places.set(number, { part: part.key, key });
    }
  }

  /** The key of a file's outermost part, if the file has mutants. */
  topOf(name: string): string | undefined {
    return this.tops.get(name);
  }

  /** The keys of the parts in which these switches lie. */
  around(switches: Iterable<number>): string[] {
    return [...new Set([...switches].flatMap((number) => this.places.get(number)?.part ?? []))];
  }

  /** Names a mutant in a way that survives edits to other functions. */
  keyOf({ number }: Mutant): string {
    return this.places.get(number)?.key as string;
  }
}
