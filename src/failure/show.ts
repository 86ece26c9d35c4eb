import { inspectPortably } from './inspect.js';
import { nodeProcess } from './platform.js';

const MAX_LENGTH = 1000;

type Inspect = (value: unknown, options: object) => string;

let ownInspect: Inspect | undefined;

/** Has values shown by this in place of Node's `inspect`. */
export function showWith(inspect: Inspect | undefined): void {
  ownInspect = inspect;
}

/** Cuts text to a length, saying how much was left out. */
export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}… (${text.length - length} more characters)` : text;
}

function showBy(value: unknown, withoutNode: (value: unknown) => string): string {
  try {
    const inspect = ownInspect ?? nodeProcess()?.getBuiltinModule('util').inspect ?? withoutNode;
    const text = inspect(value, { depth: 4, maxArrayLength: 30, maxStringLength: 300, breakLength: 72 });
    // The stack of an error inside a value is noise.
    return clip(text.replace(/\n\s+at .*?(?=( \{|,)?$)/gm, ''), MAX_LENGTH);
  } catch {
    return `[unreadable ${typeof value}]`;
  }
}

/** Bounded, readable text for any value. It never throws. */
export function show(value: unknown): string {
  return showBy(value, inspectPortably);
}

/** Like `show`, but in a browser it makes do with JSON, so that a bundle of `check` alone stays small. */
export function showInMessage(value: unknown): string {
  return showBy(value, () =>
    typeof value === 'object' && !(value instanceof Error) ? JSON.stringify(value) : String(value),
  );
}
