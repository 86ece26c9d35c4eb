import { CheckError, type CheckKind } from './check-error.js';
import { Explanation } from './condition.js';
import { placesOf } from './place.js';
import { showInMessage } from './show.js';
import type { Detail } from './state.js';

/** Text, a function called only on failure, or values to be shown joined by spaces. */
export type Message = string | (() => unknown) | readonly unknown[];

export interface CheckOptions {
  msg?: Message | undefined;
  code?: number | undefined;
  /** Report on stderr and go on: every time, or once for each call site. */
  warn?: boolean | 'once' | undefined;
}

/** Brings the positional and the keyword form of a call to one shape. */
export function readOptions(msg: unknown, code?: number, warn?: CheckOptions['warn']): CheckOptions {
  const keywords = msg?.constructor === Object && Object.keys(msg).every((key) => /^(msg|code|warn)$/.test(key));
  return { code, warn, ...(keywords ? (msg as CheckOptions) : { msg: msg as Message }) };
}

function messageText(msg: unknown): string | undefined {
  try {
    const parts = typeof msg === 'function' ? msg() : msg;
    if (parts === undefined) return undefined;
    return [parts]
      .flat()
      .map((part) => (typeof part === 'string' ? part : showInMessage(part)))
      .join(' ');
  } catch (error) {
    // A broken message must not hide the failure that it was to describe.
    return `The message function threw ${showInMessage(error)}`;
  }
}

/** What is known of a condition that failed. */
export interface Failed {
  kind: CheckKind;
  condition?: unknown;
  /** From `faultOf`. */
  fault?: string | undefined;
  details?: Detail[] | undefined;
}

/** Builds the error for a failed condition, with a stack that starts at the caller of `verb`. */
export function buildError(
  verb: (...parameters: never[]) => unknown,
  options: CheckOptions,
  { kind, condition, fault, details = [] }: Failed,
): CheckError {
  const message = messageText(options.msg);
  const error = new CheckError(fault ? `${fault} ${message ?? ''}`.trim() : message, options);
  Error.captureStackTrace?.(error, verb);
  const [place] = placesOf(error);
  const described = condition instanceof Explanation ? condition.describe(place) : undefined;
  const lines = described?.source?.split('\n').length;
  const detail = [described?.detail, ...details.map((found) => found(place, lines, error))].filter(Boolean).join('\n');
  return Object.assign(error, place, described, { kind, detail: detail || undefined });
}
