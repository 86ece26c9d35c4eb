// One file for each compiled module. An entry holds the very bytes that it was compiled from and a checksum of
// itself, so neither a timestamp nor a damaged entry can mislead.

import { join } from 'node:path';
import zlib from 'node:zlib';
import { attempt } from '../../../platform/attempt.js';
import { parse, readUnobserved, statSync, stringify, writeFileSync } from '../../../platform/originals.js';
import { writeAtomically } from '../../../platform/write-atomically.js';
import { hashText } from '../../../protocol/hash.js';

const { crc32 } = zlib;

/** A checksum, and then the lengths of the parts. */
const PREFIX_LENGTH = 24;

export interface CacheEntry<Facts> {
  facts: Facts;
  code: string;
  /** V8's compiled form of the code. */
  bytecode: Buffer | undefined;
}

export interface CacheSlot {
  folder: string;
  /** Which entry it is. */
  name: string;
  /** All that the result depends on, apart from the source. */
  key: string;
  source: Buffer;
}

/** V8 trusts the bytecode that it is given, and crashes on a damaged one. */
function checksum(bytes: Buffer): number {
  return crc32(bytes.subarray(4));
}

function pathOf({ folder, name }: CacheSlot): string {
  return join(folder, hashText(name).toString(36) + hashText(name, 1).toString(36));
}

export function readCache<Facts>(slot: CacheSlot): CacheEntry<Facts> | undefined {
  try {
    const bytes = readUnobserved(pathOf(slot));
    if (bytes.readUInt32LE(0) !== checksum(bytes)) return undefined;
    let end = PREFIX_LENGTH;
    const part = (index: number): Buffer => {
      const start = end;
      end += bytes.readUInt32LE(4 * index);
      return bytes.subarray(start, end);
    };
    if (part(1).toString() !== slot.key || !part(2).equals(slot.source)) return undefined;
    const [facts, code, bytecode] = [parse(part(3).toString()), part(4).toString(), part(5)];
    return { facts, code, bytecode: bytecode.length > 0 ? bytecode : undefined };
  } catch {
    return undefined;
  }
}

function bytesOf<Facts>(slot: CacheSlot, { facts, code, bytecode }: CacheEntry<Facts>): Buffer {
  const parts = [slot.key, slot.source, stringify(facts), code, bytecode ?? ''].map((part) =>
    typeof part === 'string' ? Buffer.from(part) : part,
  );
  const bytes = Buffer.concat([Buffer.alloc(PREFIX_LENGTH), ...parts]);
  for (const [index, part] of parts.entries()) bytes.writeUInt32LE(part.length, 4 * (index + 1));
  bytes.writeUInt32LE(checksum(bytes), 0);
  return bytes;
}

export function isStored(slot: CacheSlot): boolean {
  return !!attempt(() => statSync(pathOf(slot), { throwIfNoEntry: false }));
}

export function writeCache<Facts>(slot: CacheSlot, entry: CacheEntry<Facts>): void {
  const [path, bytes] = [pathOf(slot), bytesOf(slot, entry)];
  try {
    // A new entry needs no renaming, which is slow: one that is read half written fails its checksum.
    writeFileSync(path, bytes, { flag: 'wx' });
  } catch {
    // A read-only or full disk only makes the next run slower.
    attempt(() => writeAtomically(path, bytes));
  }
}
