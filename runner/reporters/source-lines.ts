import { resolve } from 'node:path';
import { readText } from '../../compiler/project/read-text.js';
import type { Failure } from '../protocol/failure.js';

const MAX_LINES = 8;
const LONGEST_LINE = 200;

export interface Excerpt {
  /** Without the indentation that they share. */
  lines: string[];
  /** Where the failure's column lies in the first of them, from 0. */
  offset: number;
}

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
    const lines = file && line ? linesOf(file).slice(line - 1, line - 1 + MAX_LINES) : [];
    const [first] = lines;
    if (!first?.trim() || first.length > LONGEST_LINE) return undefined;
    // The file has changed since.
    if (source && !lines.join('\n').includes(source.split(/\r?\n/, 1)[0] as string)) return undefined;
    let count = 1;
    let depth = kind === 'check' ? depthAfter(first.slice((column ?? 1) - 1)) : 0;
    while (depth > 0 && count < lines.length) depth += depthAfter(lines[count++] as string);
    const shown = lines.slice(0, count);
    const margin = Math.min(...shown.map((text) => (text.trim() ? text.search(/\S/) : first.length)));
    const expand = (text: string): string => text.slice(margin).replaceAll('\t', '  ');
    return { lines: shown.map(expand), offset: expand(first.slice(0, (column ?? 1) - 1)).length };
  };
}
