import { assert, check } from 'everycheck-core';

export type Interval = [start: number, end: number];

/** Joins the intervals that overlap. They must be in order of their starts. */
export function merge(intervals: Interval[]): Interval[] {
  const merged: Interval[] = [];
  for (const [start, end] of intervals) {
    check(start <= end, 'an interval ends before it starts');
    const last = merged.at(-1);
    assert(!last || last[0] <= start, 'the intervals are not in order');
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged;
}
