import { readText } from './read-text.js';
import { UsageError } from './usage-error.js';

const { parse } = JSON;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
/** Comments, and what `tsc` takes for a space and JSON does not. */
const BLANKS = new RegExp(String.raw`(${STRING})|//.*|/\*[\s\S]*?\*/|[^\S\r\n]+|[\x85\u200b]`, 'g');
const TRAILING_COMMAS = new RegExp(String.raw`(${STRING})|,(?=\s*[}\]])`, 'g');

/** A settings file that cannot be used. The message names it and the cause. */
export class ConfigurationError extends UsageError {
  override name = 'ConfigurationError';
}

/** Reads a file of JSON. `relaxed` allows comments, odd spaces and trailing commas, as tsconfig does. */
export function readJsonValue(file: string, relaxed = false): unknown {
  try {
    let text = readText(file);
    const keepStrings = (match: string, string?: string): string => string ?? ' '.repeat(match.length);
    if (relaxed) text = text.replace(BLANKS, keepStrings).replace(TRAILING_COMMAS, keepStrings).trimEnd() || '{}';
    return parse(text);
  } catch (error) {
    const cause = (error as Error).message.replace(/\s+/g, ' ');
    throw new ConfigurationError(
      `${file} ${error instanceof SyntaxError ? 'is not valid JSON' : 'cannot be read'}: ${cause}`,
    );
  }
}

/** Like `readJsonValue`, for a file that must hold an object. */
export function readJson(file: string, relaxed = false): Record<string, unknown> {
  const value = readJsonValue(file, relaxed);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new ConfigurationError(`${file} must hold a JSON object`);
  }
  return value as Record<string, unknown>;
}
