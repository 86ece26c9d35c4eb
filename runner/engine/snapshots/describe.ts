import type { Compared } from '../../../src/predicates/compared.js';
import { diffText } from '../../../src/predicates/text-diff.js';
import type { Mismatch } from './write-or-fail.js';

/** A mismatch's message, with a diff if there is something to compare with. */
export function describeMismatch({ message, actual, expected }: Mismatch): string {
  return expected === undefined ? message : `${message}\n${diffText(actual, expected)}`;
}

/** The two sides of a mismatch, if a snapshot is stored. */
export function comparedIn({ actual, expected }: Mismatch): Compared | undefined {
  return expected === undefined ? undefined : { actual, expected };
}
