import { resolve } from 'node:path';
import { readText } from '../../compiler/project/read-text.js';
import type { Failure } from '../protocol/failure.js';

const MAX_LINES = 8;
const MAX_LINE_LENGTH = 200;
const MAX_CONTEXT_LENGTH = 120;

/** Lines of source, without the indentation that they share. */
export interface Excerpt {
  /** Those of the failure itself. */
  lines: string[];
  /** The lines next to them, unless those are blank or long. */
  before?: string | undefined;
  after?: string | undefined;
  /** Where the failure's column lies in the first of `lines`, from 0. */
  offset: number;
}

/** How many more parentheses a line opens than it closes. */
function depthAfter(text: string): number {
  const code = text.replace(/(["'`])(?:\\.|(?!\1).)*\1|\/\/.*/g, '');
  return code.split('(').length - code.split(')').length;
}

/** Makes a function that gives the lines at which a failure happened: for a check, the whole call. */
export function createExcerpter(root: string): (failure: Failure) => Excerpt | undefined {
  const files = new Map<string, string[]>();
  const linesOf = (file: string): string[] => {
    try {
      if (!files.has(file)) files.set(file, readText(resolve(root, file)).split(/\r\n?|[\n\u2028\u2029]/));
    } catch {
      // A report may be shown on a machine that does not have the sources.
      files.set(file, []);
    }
    return files.get(file) as string[];
  };
  return ({ file, line, column, source, kind }) => {
    if (!file || !line) return undefined;
    const all = linesOf(file);
    const lines = all.slice(line - 1, line - 1 + MAX_LINES);
    const [first] = lines;
    if (!first?.trim() || first.length > MAX_LINE_LENGTH) return undefined;
    // The file has changed since.
    if (source && !lines.join('\n').includes(source.split(/\r?\n/, 1)[0] as string)) return undefined;
    let count = 1;
    let depth = kind === 'check' ? depthAfter(first.slice((column ?? 1) - 1)) : 0;
    while (depth > 0 && count < lines.length) depth += depthAfter(lines[count++] as string);
    const shown = lines.slice(0, count);
    const [before, after] = [all[line - 2], all[line - 1 + count]].map((text) =>
      text?.trim() && text.length <= MAX_CONTEXT_LENGTH ? text : undefined,
    );
    const margin = Math.min(
      ...[before, ...shown, after].map((text) => (text?.trim() ? text.search(/\S/) : first.length)),
    );
    const expand = (text: string): string => text.slice(margin).replaceAll('\t', '  ');
    const offset = expand(first.slice(0, (column ?? 1) - 1)).length;
    return { lines: shown.map(expand), before: before && expand(before), after: after && expand(after), offset };
  };
}
