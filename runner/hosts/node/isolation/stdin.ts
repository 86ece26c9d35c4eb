import fs from 'node:fs';

/** Gives each file a `process.stdin` of its own, since a stream that has ended cannot be read again. */
export class Stdin {
  private stream: object | undefined;

  constructor() {
    // A worker's input is the null device, of which Node makes just this.
    const get = (): object => {
      this.stream ??= Reflect.construct(fs.ReadStream, [null, { fd: 0, autoClose: false }]) as object;
      return this.stream;
    };
    Object.defineProperty(process, 'stdin', { configurable: true, enumerable: true, get });
  }

  reset(): void {
    this.stream = undefined;
  }
}
