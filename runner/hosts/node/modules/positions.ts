// Takes positions in compiled code back to the text that the user wrote.
import type { TraceMap } from '@jridgewell/trace-mapping';
import { loadTraceMapping } from '../../../../compiler/lazy.js';
import { sourceMapOf } from '../../../../compiler/transform/source-map.js';
import { SafeWeakMap, unpatched } from '../../../engine/unpatched.js';
import type { Source } from './source.js';
import type { Sources } from './sources.js';

const { apply } = Reflect;
const earlierMaps = new SafeWeakMap<Source, TraceMap>();
const maps = new SafeWeakMap<Source, TraceMap>();

function createTraceMap(mappings: string): TraceMap {
  return unpatched(() => new (loadTraceMapping().TraceMap)(sourceMapOf(mappings, 'source', '')));
}

export function traceMapOf(source: Source): TraceMap {
  const map = maps.get(source) ?? createTraceMap(source.mappings);
  maps.set(source, map);
  return map;
}

type Position = { line: number; column: number };

/** The same few places of a test file are asked for in every run, so the answers are cached with its code. */
function positionInText(source: Source, line: number, column: number): Position | undefined {
  if (source.isVerbatim) return { line, column };
  if (source.role !== 'test') return trace(traceMapOf(source), { line, column });
  source.facts.positions ??= {};
  const { positions } = source.facts;
  const key = `${line}:${column}`;
  if (!positions[key]) {
    positions[key] = trace(traceMapOf(source), { line, column });
    source.markUnsaved();
  }
  return positions[key];
}

/** Where a place in the code that runs lies in the file on disk. Lines and columns count from 1. */
export function originalPosition(source: Source, line: number, column: number): Position | undefined {
  if (source.role === 'package') return { line, column };
  const position = positionInText(source, line, column);
  const mappings = position && source.earlierMappings;
  if (!position || !mappings) return position;
  const map = earlierMaps.get(source) ?? createTraceMap(mappings);
  earlierMaps.set(source, map);
  return trace(map, position);
}

function trace(map: TraceMap, { line, column }: Position): Position | undefined {
  return unpatched(() => {
    const { originalPositionFor, GREATEST_LOWER_BOUND, LEAST_UPPER_BOUND } = loadTraceMapping();
    for (const bias of [GREATEST_LOWER_BOUND, LEAST_UPPER_BOUND] as const) {
      const found = originalPositionFor(map, { line, column: column - 1, bias });
      if (found.line !== null) return { line: found.line, column: found.column + 1 };
    }
    return undefined;
  });
}

function frameText(site: NodeJS.CallSite, sources: Sources): string {
  const text = String(site);
  const [file, line, column] = [site.getFileName(), site.getLineNumber(), site.getColumnNumber()];
  const source = file && sources.find(file);
  if (!source || !line || !column) return text;
  try {
    const position = originalPosition(source, line, column);
    const at = text.lastIndexOf(`:${line}:${column}`);
    return position && at >= 0
      ? `${text.slice(0, at)}:${position.line}:${position.column}${text.endsWith(')') ? ')' : ''}`
      : text;
  } catch {
    // The stack is full, or the compiler cannot be loaded; an unmapped frame is better than none.
    return text;
  }
}

/** Makes `error.stack` give original lines. V8 asks only when a stack is read. */
export function mapStackTraces(sources: Sources): void {
  const prepare = Error.prepareStackTrace as typeof Error.prepareStackTrace | undefined;
  const { toString: describe } = Error.prototype;
  Error.stackTraceLimit = 20;
  Error.prepareStackTrace = (error, sites) => {
    const heading = prepare ? `${prepare(error, [])}` : apply(describe, error, []);
    return heading + unpatched(() => sites.map((site) => `\n    at ${frameText(site, sources)}`).join(''));
  };
}

/** Gives a syntax error that only V8 found the place that the report needs. Other errors pass through. */
export function placeSyntaxError(error: unknown, source: Source): unknown {
  const stack = error instanceof SyntaxError && !('place' in error) ? String(error.stack) : '';
  const match = stack.startsWith(source.file) && /^:(\d+)\n.*\n([ \t]*)/.exec(stack.slice(source.file.length));
  const position = match && originalPosition(source, Number(match[1]), (match[2] as string).length + 1);
  if (!position) return error;
  return Object.assign(error as Error, {
    reason: (error as Error).message,
    place: { file: source.options.name, ...position },
  });
}
