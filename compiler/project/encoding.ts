import { isUtf8 } from 'node:buffer';
import type { Place } from '../../src/failure/place.js';
import { decodeText } from './read-text.js';

/** Node reads a file in an old code page without complaint, and its letters come out wrong. This says so. */
export function encodingWarnings(bytes: Buffer, file: string): (Place & { message: string })[] {
  const before = isUtf8(bytes) ? [] : decodeText(bytes).split('\ufffd', 2);
  if (before.length < 2) return [];
  const lines = (before[0] as string).split('\n');
  const message = 'this is not UTF-8, so it is read as \ufffd; save the file as UTF-8';
  return [{ message, file, line: lines.length, column: (lines.at(-1) as string).length + 1 }];
}
