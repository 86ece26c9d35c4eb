// The part of coverage that needs the parser. It is bundled apart, and a run with a warm cache never loads it.
import { LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { parseSync } from 'oxc-parser';
import type { CompilerOptions } from '../../../../../compiler/project/tsconfig.js';
import { lower } from '../../../../../compiler/transform/lower.js';
import { sourceMapOf } from '../../../../../compiler/transform/source-map.js';
import type { Node } from '../../../../../compiler/transform/syntax.js';
import { parseUnit, type Unit } from '../../../../../compiler/transform/unit.js';
import type { CounterLayout } from '../../../../protocol/coverage-counts.js';
import { addCounters } from './counters.js';
import { createHints, ignoredLinesOf, ignoresFile } from './hints.js';

/** Code that was made of a file's text. */
export interface Rewritten {
  code: string;
  /** From the code to what it was made of. */
  mappings?: string | undefined;
}

export interface InstrumentOptions {
  file: string;
  /** The expression that gives the array of counts. */
  counts: string;
  ignoreClassMethods: string[];
  /** Leaves out the tests inside a source, and swc's decorators (coverage-istanbul/src/provider.ts in Vitest). */
  skipsVitestCode: boolean;
  /** The file's own text and the way back to it, if `istanbul ignore start` is to hold. */
  origin?: { text: string; mappings?: string | undefined } | undefined;
}

function createIsUncounted(unit: Unit, origin: InstrumentOptions['origin']): (node: Node) => boolean {
  const ignored = ignoredLinesOf(origin?.text ?? '');
  if (ignored.size === 0) return () => false;
  const map = origin?.mappings && new TraceMap(sourceMapOf(origin.mappings, 'source', ''));
  return (node) => {
    const { line, column } = unit.placeOf(node);
    if (!map) return ignored.has(line);
    const at = { line, column: column - 1 };
    const found =
      originalPositionFor(map, at).line ?? originalPositionFor(map, { ...at, bias: LEAST_UPPER_BOUND }).line;
    return ignored.has(found ?? 0);
  };
}

function isVitestCode(unit: Unit, node: Node): boolean {
  if (node.type === 'IfStatement') return unit.textOf(node.test) === 'import.meta.vitest';
  return node.type === 'ExpressionStatement' && unit.text.startsWith('_ts_decorate', node.start);
}

/** Gives nothing for a file that asks to be ignored, and throws for one that does not parse. */
export function instrument(
  code: string,
  options: InstrumentOptions,
): (Rewritten & { layout: CounterLayout }) | undefined {
  const unit = parseUnit(code, options.file);
  const comments = code.includes('istanbul') ? parseSync(options.file, code, { lang: unit.language }).comments : [];
  if (ignoresFile(comments)) return undefined;
  const hintOf = createHints(code, comments);
  const layout = addCounters(unit, {
    ...options,
    hintOf: (node) => (options.skipsVitestCode && isVitestCode(unit, node) ? 'next' : hintOf(node)),
    isUncounted: createIsUncounted(unit, options.origin),
  });
  return { code: unit.edits.toString(), mappings: unit.edits.generateMap({ hires: 'boundary' }).mappings, layout };
}

/** Takes out types and JSX, and leaves the imports and exports. Gives nothing for what is plain JavaScript. */
export function toJavaScript(text: string, file: string, options: CompilerOptions): Rewritten | undefined {
  const unit = parseUnit(text, file);
  return unit.language === 'js' ? undefined : lower(unit, text, 'module', options, true);
}
