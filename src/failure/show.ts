import { nodeProcess } from './platform.js';

const LONGEST_VALUE = 1000;

let ownInspect: ((value: unknown, options: object) => string) | undefined;

/** Has values shown by this in place of Node's `inspect`. */
export function showWith(inspect: typeof ownInspect): void {
  ownInspect = inspect;
}

/** Cuts text to a length, saying how much was left out. */
export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}… (${text.length - length} more characters)` : text;
}

/** Bounded, readable text for any value. It never throws. */
export function show(value: unknown): string {
  try {
    const inspect = ownInspect ?? nodeProcess()?.getBuiltinModule('util').inspect;
    const text = inspect
      ? inspect(value, { depth: 4, maxArrayLength: 30, maxStringLength: 300, breakLength: 72 })
      : typeof value === 'string' || (typeof value === 'object' && !(value instanceof Error))
        ? JSON.stringify(value)
        : String(value);
    // The stack of an error inside a value is noise.
    return clip(text.replace(/\n\s+at .*?(?=( \{|,)?$)/gm, ''), LONGEST_VALUE);
  } catch {
    return `[unreadable ${typeof value}]`;
  }
}
