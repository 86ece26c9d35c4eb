// When each file ran, on which worker.
import { groupBy } from '../../../protocol/group-by.js';
import { plural } from '../../../protocol/plural.js';
import { durationText } from '../../summary.js';
import type { PageFile } from '../page-data.js';
import { element, section, stretch } from './elements.js';
import { statusOf } from './tests.js';

const HINT = 'Choose a file to see its tests. The arrow keys move between files.';
const MAX_TICKS = 6;
/** The part of the width below which a bar or a tick has no room for its label. */
const MIN_ROOM = 0.04;

type Placed = PageFile & { worker: number; startMs: number };

/** Older reports, and failures of the run itself, have no place. */
const isPlaced = (file: PageFile): file is Placed => file.worker !== undefined && file.startMs !== undefined;

function drawAxis(endMs: number): HTMLElement {
  const power = 10 ** Math.floor(Math.log10(endMs / MAX_TICKS));
  const step = power * ([1, 2, 5].find((factor) => endMs / (power * factor) <= MAX_TICKS) ?? 10);
  const ticks = Array.from({ length: Math.ceil((endMs * (1 - MIN_ROOM)) / step) }, (_, index) => {
    const ms = index * step;
    return stretch(element('span', 'tick', ms === 0 ? '0' : durationText(ms)), ms / endMs, 0);
  });
  return element('div', 'lane', element('span', ''), element('div', 'axis', ticks));
}

/** The bars are one stop for the Tab key, and the arrows move among them. */
function steerByArrows(chart: HTMLElement, lanes: HTMLElement[][]): void {
  let current = lanes[0]?.[0] as HTMLElement;
  current.tabIndex = 0;
  chart.addEventListener('focusin', ({ target }) => {
    current.tabIndex = -1;
    current = target as HTMLElement;
    current.tabIndex = 0;
  });
  chart.addEventListener('keydown', (event) => {
    const row = lanes.findIndex((lane) => lane.includes(current));
    const beside = (lane: HTMLElement[] | undefined): HTMLElement | undefined =>
      lane?.findLast(({ offsetLeft }) => offsetLeft <= current.offsetLeft) ?? lane?.[0];
    const target = {
      ArrowLeft: current.previousElementSibling,
      ArrowRight: current.nextElementSibling,
      ArrowUp: beside(lanes[row - 1]),
      ArrowDown: beside(lanes[row + 1]),
    }[event.key];
    if (!(target instanceof HTMLElement)) return;
    event.preventDefault();
    target.focus();
  });
}

/** A lane for each worker. Files that are not among `shown` are faint. */
export function drawTimeline(
  files: PageFile[],
  shown: Set<PageFile>,
  onChoose: (file: PageFile) => void,
): HTMLElement | undefined {
  const placed = files
    .filter(isPlaced)
    .sort((left, right) => left.worker - right.worker || left.startMs - right.startMs);
  if (placed.length === 0) return undefined;
  const endMs = placed.reduce((latest, { startMs, durationMs }) => Math.max(latest, startMs + durationMs), 1);
  const caption = element('div', 'note caption', HINT);
  const drawBar = (file: Placed): HTMLElement => {
    const status = statusOf(file.tests);
    const label = file.durationMs / endMs >= MIN_ROOM && file.file.split('/').at(-1);
    const bar = element('button', `bar ${status}${shown.has(file) ? '' : ' faint'}`, label);
    const text = `${file.file}: ${status}, ${plural(file.tests.length, 'test')} in ${durationText(file.durationMs)}`;
    const describe = (): void => caption.replaceChildren(text);
    const handlers = { onfocus: describe, onpointerenter: describe, onclick: () => onChoose(file) };
    Object.assign(bar, { tabIndex: -1, ariaLabel: text, ...handlers });
    return stretch(bar, file.startMs / endMs, file.durationMs / endMs);
  };
  const lanes = [...groupBy(placed, ({ worker }) => worker).values()].map((own) => own.map(drawBar));
  const rows = lanes.map((bars, index) =>
    element('div', 'lane', element('span', 'note', `Worker ${index + 1}`), element('div', 'track', bars)),
  );
  const chart = element('div', 'panel chart', rows, drawAxis(endMs), caption);
  steerByArrows(chart, lanes);
  return section('Timeline', plural(lanes.length, 'worker'), chart);
}
