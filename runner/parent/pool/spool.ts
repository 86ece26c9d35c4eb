import { closeSync, fstatSync, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';

const chunk = Buffer.allocUnsafeSlow(256 * 1024);
let opened = 0;

function openNameless(): number {
  let cause: unknown;
  for (const folder of [tmpdir(), '/dev/shm', process.cwd()]) {
    const path = join(folder, `.everycheck-${process.pid}-${opened++}-${Math.random().toString(36).slice(2)}`);
    try {
      const descriptor = openSync(path, 'ax+', 0o600);
      unlinkSync(path);
      return descriptor;
    } catch (error) {
      cause ??= error;
    }
  }
  throw new UsageError(`no temporary file can be made (${(cause as Error).message}); set TMPDIR to a writable folder`);
}

/** A file without a name that a worker appends to. It goes with its last descriptor, however the run ends. */
export class Spool {
  readonly descriptor: number = openNameless();
  private position = 0;
  private partial: Buffer | undefined;

  /** The whole lines that have been added since the last call. */
  readLines(): string[] {
    let text = '';
    for (let length = chunk.length; length === chunk.length; ) {
      length = readSync(this.descriptor, chunk, 0, chunk.length, this.position);
      this.position += length;
      const bytes = this.partial ? Buffer.concat([this.partial, chunk.subarray(0, length)]) : chunk.subarray(0, length);
      const end = bytes.lastIndexOf(10) + 1;
      text += bytes.toString('utf8', 0, end);
      this.partial = end < bytes.length ? Buffer.from(bytes.subarray(end)) : undefined;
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

  close(): void {
    closeSync(this.descriptor);
  }
}
