import { closeSync, fstatSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';

const chunk = Buffer.allocUnsafeSlow(256 * 1024);
/** More than what may be left of a block that is already the file's. */
const PROBE_BYTES = 8192;
const ADVICE = 'set TMPDIR to a writable folder with room';

let opened = 0;
let usableFolder: string | undefined;

function openNameless(folder: string, flags: string): number {
  const path = join(folder, `.everycheck-${process.pid}-${opened++}-${Math.random().toString(36).slice(2)}`);
  const descriptor = openSync(path, flags, 0o600);
  unlinkSync(path);
  return descriptor;
}

const probe = (descriptor: number): void => writeFileSync(descriptor, Buffer.alloc(PROBE_BYTES));

/** Opens a file in the first folder that takes data: a full disk still lets an empty file be made. */
function openTemporary(flags: string): number {
  let cause: unknown;
  for (const folder of [usableFolder ?? tmpdir(), '/dev/shm', process.cwd()]) {
    let trial: number | undefined;
    try {
      if (folder !== usableFolder) {
        trial = openNameless(folder, flags);
        probe(trial);
      }
      usableFolder = folder;
      return openNameless(folder, flags);
    } catch (error) {
      cause ??= error;
    } finally {
      if (trial !== undefined) closeSync(trial);
    }
  }
  throw new UsageError(`no temporary file can be made (${(cause as Error).message}); ${ADVICE}`);
}

/** A file without a name that one process appends to, and another reads. It goes with its last descriptor, however the run ends. */
export class Spool {
  readonly descriptor: number;
  private position = 0;
  private partial: Buffer[] = [];

  /** `isForPrograms`: any program may inherit it. On Windows some cannot write to a handle that may only append. */
  constructor(isForPrograms = false) {
    this.descriptor = openTemporary(isForPrograms && process.platform === 'win32' ? 'wx+' : 'ax+');
  }

  /** Adds a text, and says where its bytes start and how many they are. */
  append(text: string): [start: number, length: number] {
    const { size } = fstatSync(this.descriptor);
    try {
      writeFileSync(this.descriptor, text);
    } catch (error) {
      throw new UsageError(`cannot write to a temporary file (${(error as Error).message}); ${ADVICE}`);
    }
    return [size, Buffer.byteLength(text)];
  }

  /** The whole lines that have been added since the last call. */
  readLines(): string[] {
    let text = '';
    for (let length = chunk.length; length === chunk.length; ) {
      length = readSync(this.descriptor, chunk, 0, chunk.length, this.position);
      this.position += length;
      const end = chunk.subarray(0, length).lastIndexOf(10) + 1;
      if (end > 0) text += Buffer.concat([...this.partial.splice(0), chunk.subarray(0, end)]).toString();
      if (end < length) this.partial.push(Buffer.from(chunk.subarray(end, length)));
    }
    return text ? text.slice(0, -1).split('\n') : [];
  }

  /** The last bytes, and the size of the whole. */
  tail(most: number): { tail: Buffer; size: number } {
    const { size } = fstatSync(this.descriptor);
    const tail = Buffer.alloc(Math.min(size, most));
    readSync(this.descriptor, tail, 0, tail.length, size - tail.length);
    return { tail, size };
  }

  /** Why nothing more can be written, if that is so. This spoils the file for reading. */
  obstacle(): string | undefined {
    try {
      probe(this.descriptor);
      return undefined;
    } catch (error) {
      return `could not write to a temporary file in ${usableFolder} (${(error as Error).message}); ${ADVICE}`;
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
