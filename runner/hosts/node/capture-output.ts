import { currentRun, nearestAttempt } from '../../engine/current.js';
import { writeAll } from './write-all.js';

const { nextTick } = process;

function createCapturingStream(descriptor: number): NodeJS.WritableStream {
  const { Writable } = process.getBuiltinModule('node:stream');
  const { StringDecoder } = process.getBuiltinModule('node:string_decoder');
  const decoder = new StringDecoder();
  const stream = new Writable();
  // In place of the stream's own, whose queue would lose track of who is writing.
  stream.write = (data: string | Uint8Array, ...rest: unknown[]): boolean => {
    const [encoding] = rest;
    const bytes =
      typeof data === 'string' && typeof encoding === 'string' ? Buffer.from(data, encoding as never) : data;
    const text = typeof bytes === 'string' ? bytes : decoder.write(bytes);
    if (currentRun().options.showsOutput) writeAll(descriptor, text);
    else nearestAttempt().write(text);
    const callback = rest.at(-1);
    if (typeof callback === 'function') nextTick(callback);
    return true;
  };
  // Like the real ones, it says that it has finished and stays open.
  stream.end = (...given: unknown[]): typeof stream => {
    const [data, callback] = [given[0], given.at(-1)];
    if (typeof data === 'string' || data instanceof Uint8Array) stream.write(data);
    if (typeof callback === 'function') stream.once('finish', () => callback());
    nextTick(() => {
      stream.emit('finish');
      stream.emit('close');
    });
    return stream;
  };
  return Object.assign(stream, { fd: descriptor });
}

/** Gives what is written to stdout and stderr to the test that wrote it. Each stream is made on first use. */
export function captureOutput(): void {
  for (const [index, name] of ['stdout', 'stderr'].entries()) {
    let stream: NodeJS.WritableStream | undefined;
    const get = (): NodeJS.WritableStream => {
      stream ??= createCapturingStream(index + 1);
      return stream;
    };
    Object.defineProperty(process, name, { configurable: true, enumerable: true, get });
  }
}
