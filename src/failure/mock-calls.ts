// Node's mocks print as an empty object, and each of their calls with a stack. A failure shows the calls instead.
import { show } from './show.js';

const MAX_CALLS = 8;

interface Call {
  arguments: unknown[];
  error: unknown;
  result: unknown;
}

/** Reads no getter of a value that is not a call. */
function isCall(value: unknown): value is Call {
  return (
    Object.keys(value ?? {})
      .sort()
      .join() === 'arguments,error,result,stack,target,this'
  );
}

function callText({ arguments: given, error, result }: Call): string {
  const outcome =
    error !== undefined ? ` threw ${show(error)}` : result !== undefined ? ` returned ${show(result)}` : '';
  return `(${given.map(show).join(', ')})${outcome}`;
}

function callsText(calls: Call[]): string {
  if (calls.length === 0) return 'not called';
  const lines = calls.slice(0, MAX_CALLS).map(callText);
  if (calls.length === 1) return `called once: ${lines[0]}`;
  return [`called ${calls.length} times:`, ...lines, ...(calls.length > MAX_CALLS ? ['…'] : [])].join('\n');
}

/** The text for the `mock` of a mock function, or for its `calls`. Nothing for any other value. */
export function showMockCalls(value: unknown): string | undefined {
  try {
    if (Array.isArray(value)) return value.length > 0 && value.every(isCall) ? callsText(value) : undefined;
    const isMock = Object.getPrototypeOf(value ?? {})?.constructor?.name === 'MockFunctionContext';
    return isMock ? callsText((value as { calls: Call[] }).calls) : undefined;
  } catch {
    // A revoked proxy is left to `show`.
    return undefined;
  }
}
