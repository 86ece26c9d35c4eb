import { dirname, resolve } from 'node:path';
import { readText } from './read-text.js';

export const MAP_COMMENT: RegExp = /^\/\/[#@] sourceMappingURL=(\S+)\s*$(?![\s\S]*\S)/m;

/** The source map that an earlier compiler left for a file, with its sources as absolute paths. */
export function earlierMap(file: string, text: string): { sources: string[] } | undefined {
  const url = MAP_COMMENT.exec(text)?.[1];
  if (!url) return undefined;
  try {
    const inline = /^data:.*?base64,(.*)/.exec(url)?.[1];
    const path = inline ? file : resolve(dirname(file), decodeURIComponent(url));
    const map = JSON.parse(inline ? Buffer.from(inline, 'base64').toString() : readText(path));
    const sources = map.sources.map((source: string) => resolve(dirname(path), map.sourceRoot ?? '', source));
    return { ...map, sourceRoot: undefined, sources };
  } catch {
    // Without it, positions go back as far as the JavaScript.
    return undefined;
  }
}
