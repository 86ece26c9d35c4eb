// The tests of a file that is checked and never run, and the test that a type error lies in.

import type { OutlinedCall } from '../../../compiler/index.js';
import { loadCompiler } from '../../../compiler/lazy.js';
import { isScript } from '../../../compiler/project/paths.js';
import { readText } from '../../../compiler/project/read-text.js';
import type { TestResult } from '../../protocol/events.js';
import { createFailure } from '../../protocol/failure.js';
import type { RunOptions } from '../../protocol/messages.js';
import type { PlanEntry } from '../../protocol/plan.js';
import { childId, fileId, namesakeId } from '../../protocol/test-id.js';

type Position = OutlinedCall['start'];

const isBefore = (left: Position, right: Position): boolean =>
  left.line < right.line || (left.line === right.line && left.column < right.column);
const holds = ({ start, end }: OutlinedCall, place: Position): boolean =>
  !isBefore(place, start) && isBefore(place, end);

/** Undefined for a file with a syntax error, which the checker reports for the file as a whole. */
export function outlineOf(file: string): OutlinedCall[] | undefined {
  try {
    return loadCompiler().outlineTests(readText(file), file);
  } catch {
    return undefined;
  }
}

export const hasSyntaxError = (file: string): boolean => isScript(file) && !outlineOf(file);

/** The results of the innermost call around a place that has any. A table has one for each row. */
export function testsAround(place: Position, calls: OutlinedCall[], tests: TestResult[]): TestResult[] {
  const around = calls.filter((call) => call.kind !== 'group' && holds(call, place)).reverse();
  const isDefinedBy = (call: OutlinedCall, { line, column = 1 }: TestResult): boolean =>
    line !== undefined && line <= call.argumentsLine && holds(call, { line, column });
  return around.map((call) => tests.filter((test) => isDefinedBy(call, test))).find((own) => own.length > 0) ?? [];
}

function isChosen(
  test: TestResult,
  lineage: OutlinedCall[],
  { ids, lines, names }: PlanEntry,
  grep: string | undefined,
): boolean {
  const isAt = (line: number): boolean =>
    lineage.some(({ start, end, kind }) => start.line <= line && line <= (kind === 'test' ? end : start).line);
  const matches = (pattern: string): boolean =>
    [test.name, lineage.map(({ title }) => title).join(' ')].some((name) => new RegExp(pattern).test(name));
  const hasId = (id: string): boolean => `${test.id}::`.startsWith(`${id}::`);
  return (
    (!ids || ids.some(hasId)) &&
    (!lines || lines.some(isAt)) &&
    (!grep || matches(grep)) &&
    (!names || names.includes(test.name) || names.includes(test.file))
  );
}

/** Every test of a type test file as if it had passed, and those of them that this run has. */
export function typeTestsOf(
  entry: PlanEntry,
  calls: OutlinedCall[],
  { grep, forbidsOnly }: RunOptions,
): { all: TestResult[]; chosen: TestResult[] } {
  const origin = { file: entry.file, ...(entry.project !== null && { project: entry.project }) };
  const defining = calls.filter(({ kind }) => kind !== 'other');
  const isFocused = ({ modifiers }: OutlinedCall): boolean => modifiers.includes('only');
  const hasFocus = defining.some(isFocused);
  const counts = new Map<string, number>();
  const chosen: TestResult[] = [];
  const all = defining
    .filter(({ kind }) => kind === 'test')
    .map((call) => {
      const lineage = [...defining.filter((outer) => outer.kind === 'group' && holds(outer, call.start)), call];
      // A file that also runs has tests of the same names.
      const top = entry.typecheck === 'also' ? childId(fileId(origin), 'types') : fileId(origin);
      const first = lineage.reduce((id, { title }) => childId(id, title), top);
      counts.set(first, (counts.get(first) ?? 0) + 1);
      const skip = lineage.flatMap(({ modifiers }) => modifiers).find((word) => word === 'skip' || word === 'todo');
      const skipReason = skip ?? (hasFocus && !lineage.some(isFocused) ? 'another test has .only' : undefined);
      const isRefused = !!forbidsOnly && lineage.some(isFocused);
      const failures = isRefused
        ? [createFailure('policy', '.only is not allowed here; pass --allow-only.', { ...origin, ...call.start })]
        : [];
      const name = lineage.map(({ title }) => title).join(' > ');
      const status = isRefused ? 'failed' : skipReason ? 'skipped' : 'passed';
      const test: TestResult = {
        id: namesakeId(first, counts.get(first) as number),
        ...origin,
        name,
        ...call.start,
        status,
        durationMs: 0,
        failures,
        warnings: [],
        skipReason,
      };
      if (isChosen(test, lineage, entry, grep)) chosen.push(test);
      return test;
    });
  return { all, chosen };
}
