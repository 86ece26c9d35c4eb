import type { TestResult } from '../protocol/events.js';
import { groupBy } from '../protocol/group-by.js';
import type { Timing } from '../protocol/timing.js';
import type { Look } from './failure-text.js';
import { durationText } from './summary.js';
import { oneLine } from './terminal.js';
import { groupOf, marginText, ratioText } from './timing-text.js';

/** The ratio to the baseline: of the medians, if both have one. */
function changeText({ meanMs, median, baselineMs, baselineMedianMs }: Timing): string {
  if (median && baselineMedianMs) return ratioText(median.ms, baselineMedianMs);
  return baselineMs === undefined ? 'new' : ratioText(meanMs, baselineMs);
}

/** A table of benchmarks for each file. Each is compared with the fastest of its group. */
export function timingLines(tests: TestResult[], { colors }: Look): string[] {
  const timed = tests.filter((test): test is TestResult & { timing: Timing } => !!test.timing);
  const hasBaseline = timed.some(({ timing }) => timing.baselineMs !== undefined);
  return [...groupBy(timed, ({ file }) => file)].flatMap(([file, own]) => {
    const leastMs = new Map<string, number>();
    for (const [group, members] of groupBy(own, groupOf))
      leastMs.set(group, Math.min(...members.map(({ timing }) => timing.meanMs)));
    const rows = own.map((test) => {
      const { meanMs, median, samples } = test.timing;
      const fastest = leastMs.get(groupOf(test)) as number;
      const typical = median ? durationText(median.ms) : '';
      const figures = [
        durationText(meanMs),
        marginText(test.timing),
        typical,
        `${samples}`,
        ratioText(meanMs, fastest),
      ];
      return [oneLine(test.name), ...figures, changeText(test.timing)];
    });
    const heading = [
      oneLine(file),
      'mean',
      'margin',
      'median',
      'samples',
      'ratio',
      ...(hasBaseline ? ['baseline'] : []),
    ];
    const widths = heading.map((title, column) =>
      Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)),
    );
    const layOut = (row: string[]): string =>
      widths.map((width, column) => (column === 0 ? row[0]?.padEnd(width) : row[column]?.padStart(width))).join('  ');
    return [colors.bold(layOut(heading)), ...rows.map(layOut), ''];
  });
}
