// A bar for each benchmark's mean, with its margin and its baseline.

import { groupBy } from '../../../protocol/group-by.js';
import { plural } from '../../../protocol/plural.js';
import type { Timing } from '../../../protocol/timing.js';
import { durationText } from '../../summary.js';
import { groupOf, marginText, ratioText } from '../../timing-text.js';
import { element, pagedList, section, stretch } from './elements.js';
import type { Entry } from './filter.js';

const GROUPS_AT_ONCE = 50;

type Timed = Entry & { test: { timing: Timing } };

function drawGroup(members: Timed[], shown: Set<Entry>): HTMLElement {
  const timings = members.map(({ test }) => test.timing);
  const fastestMs = Math.min(...timings.map(({ meanMs }) => meanMs));
  const endMs = Math.max(
    ...timings.map(({ meanMs, marginMs, baselineMs = 0 }) => Math.max(meanMs + marginMs, baselineMs)),
  );
  const drawRow = ({ test: { name, status, timing } }: Timed): HTMLElement => {
    const { meanMs, marginMs, samples, baselineMs } = timing;
    const lowMs = Math.max(0, meanMs - marginMs);
    const track = element(
      'span',
      'track',
      stretch(element('span', `bar ${status}`), 0, meanMs / endMs),
      stretch(element('span', 'margin'), lowMs / endMs, (meanMs + marginMs - lowMs) / endMs),
      baselineMs !== undefined && stretch(element('span', 'baseline'), baselineMs / endMs, 0),
    );
    const change = baselineMs === undefined ? '' : `, ${ratioText(meanMs, baselineMs)} the baseline (dashed)`;
    const facts = element('span', 'note', plural(samples, 'sample') + change);
    return element(
      'div',
      'row',
      element('span', 'name', element('span', '', name.split(' > ').at(-1)), facts),
      track,
      element('b', 'time', durationText(meanMs)),
      element('span', 'time', marginText(timing)),
      element('span', 'time', meanMs === fastestMs ? 'fastest' : ratioText(meanMs, fastestMs)),
    );
  };
  const { file, test } = members[0] as Timed;
  const title = element('h3', 'row', groupOf(test), element('span', 'place', file.file));
  return element('div', 'panel', title, members.filter((entry) => shown.has(entry)).map(drawRow));
}

/** The benchmarks among `shown`. Each is compared with the fastest of its whole group, shown or not. */
export function drawBenchmarks(entries: Entry[], shown: Set<Entry>): HTMLElement | undefined {
  const timed = entries.filter((entry): entry is Timed => !!entry.test.timing);
  const groups = [...groupBy(timed, ({ file, test }) => `${file.file}\n${groupOf(test)}`).values()].filter((members) =>
    members.some((entry) => shown.has(entry)),
  );
  if (groups.length === 0) return undefined;
  const list = pagedList('cards', groups, GROUPS_AT_ONCE, (members) => drawGroup(members, shown));
  return section('Benchmarks', 'mean time of a call, with its 95% margin', list);
}
