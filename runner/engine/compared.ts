// Prints the two sides of a failed comparison in full, line by line, for an editor to show as a diff.
import { clip } from '../../src/failure/show.js';
import { type Compared, notedCompared } from '../../src/predicates/compared.js';
import type { Failure } from '../protocol/failure.js';
import { host } from './host.js';
import { withoutMatchers } from './matchers-within.js';

const MAX_LENGTH = 50_000;
const MAX_DEPTH = 20;
const LAYOUT = { breakLength: 1, compact: false, sorted: true, maxArrayLength: 1000 };

/** Chai, Vitest and `node:assert` put the sides on the error. Jest puts them in `matcherResult`. */
type AssertionError = Partial<Compared> & { showDiff?: unknown; operator?: unknown; matcherResult?: Partial<Compared> };

function sidesOf(error: AssertionError): Compared | undefined {
  const compares = error.showDiff === true || /^(deep)?(strict)?equal$/i.test(String(error.operator));
  const sides = notedCompared(error) ?? error.matcherResult ?? (compares ? error : undefined);
  return sides && 'actual' in sides && 'expected' in sides ? (sides as Compared) : undefined;
}

/** It goes one level deeper at a time, since a value such as a DOM node is too large to print whole. */
function print(sides: unknown[]): string[] {
  if (sides.every((side) => typeof side === 'string')) return sides as string[];
  let texts: string[] = [];
  for (let depth = 1; depth <= MAX_DEPTH; depth++) {
    const deeper = sides.map((side) => host.values.inspect(side, { ...LAYOUT, depth }));
    const isWhole = deeper.every((text, index) => text === texts[index]);
    texts = deeper;
    if (isWhole || texts.some(({ length }) => length > MAX_LENGTH)) break;
  }
  return texts;
}

/** The failure with what its error had compared, if the two sides can be told apart in print. */
export function withCompared(failure: Failure, thrown: unknown): Failure {
  try {
    const sides = sidesOf(Object(thrown));
    if (!sides) return failure;
    const texts = print([sides.actual, withoutMatchers(sides.expected, sides.actual)]);
    const [actual = '', expected = ''] = texts.map((text) => clip(text, MAX_LENGTH));
    return actual === expected ? failure : { ...failure, compared: { actual, expected } };
  } catch {
    // A getter or a proxy throws.
    return failure;
  }
}
