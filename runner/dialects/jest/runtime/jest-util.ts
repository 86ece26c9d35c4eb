// The little that `expect` and `jest-mock` need of jest-util and jest-message-util. The build puts this in their
// place, since they bring Babel along and patch `fs`.

export function isPromise(value: unknown): boolean {
  return Object(value) === value && typeof (value as PromiseLike<unknown>).then === 'function';
}

export function pluralize(word: string, count: number, ending = 's'): string {
  return `${count} ${word}${count === 1 ? '' : ending}`;
}

export class ErrorWithStack extends Error {
  constructor(message: string | undefined, callee: (...given: never[]) => unknown) {
    super(message);
    Error.captureStackTrace(this, callee);
  }
}

export function separateMessageFromStack(text = ''): { stack: string } {
  return { stack: text.slice(Math.max(0, text.search(/^\s+at /m))) };
}

/** The place that an error came from. */
export function formatStackTrace(stack: string): string {
  return `\n${stack.split('\n', 1)[0]}`;
}

export function formatExecError(error: AggregateError): string {
  return ['', ...error.errors.map(String)].join('\n');
}
