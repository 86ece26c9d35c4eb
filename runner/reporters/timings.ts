import type { TestResult, Timing } from '../protocol/events.js';
import { groupBy } from '../protocol/group-by.js';
import type { Look } from './failure-text.js';
import { durationText } from './summary.js';
import { oneLine } from './terminal.js';

const groupOf = ({ name }: TestResult): string => name.split(' > ').slice(0, -1).join(' > ');

/** A table of benchmarks for each file. Each is compared with the fastest of its group. */
export function timingLines(tests: TestResult[], { colors }: Look): string[] {
  const timed = tests.filter((test): test is TestResult & { timing: Timing } => !!test.timing);
  const hasBaseline = timed.some(({ timing }) => timing.baselineMs !== undefined);
  return [...groupBy(timed, ({ file }) => file)].flatMap(([file, own]) => {
    const leastMs = new Map<string, number>();
    for (const [group, members] of groupBy(own, groupOf))
      leastMs.set(group, Math.min(...members.map(({ timing }) => timing.meanMs)));
    const rows = own.map((test) => {
      const { meanMs, marginMs, samples, baselineMs } = test.timing;
      const fastest = leastMs.get(groupOf(test)) as number;
      const change = baselineMs === undefined ? 'new' : `${(meanMs / baselineMs).toFixed(2)}x`;
      const margin = `±${((100 * marginMs) / meanMs).toFixed(1)}%`;
      return [
        oneLine(test.name),
        durationText(meanMs),
        margin,
        `${samples}`,
        `${(meanMs / fastest).toFixed(2)}x`,
        change,
      ];
    });
    const heading = [oneLine(file), 'mean', 'margin', 'samples', 'ratio', ...(hasBaseline ? ['baseline'] : [])];
    const widths = heading.map((title, column) =>
      Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)),
    );
    const layOut = (row: string[]): string =>
      widths.map((width, column) => (column === 0 ? row[0]?.padEnd(width) : row[column]?.padStart(width))).join('  ');
    return [colors.bold(layOut(heading)), ...rows.map(layOut), ''];
  });
}
