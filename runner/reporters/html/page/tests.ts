// The lists of tests: those that failed, the slowest, and all by file.
import { groupBy } from '../../../protocol/group-by.js';
import { durationText } from '../../summary.js';
import type { PageFile, PageTest } from '../page-data.js';
import { type Child, countText, disclosure, element, pagedList, section, stretch } from './elements.js';
import type { Entry } from './filter.js';
import { drawRemarks, hasRemarks } from './remarks.js';

const FAILURES_AT_ONCE = 25;
const ROWS_AT_ONCE = 100;
const MAX_SLOW = 10;
/** With no more tests than this to show, their files start open. */
const FEW = 50;
const MARKS = { passed: '✓', failed: '✕', skipped: '–' };

type Status = PageTest['status'];

const drawMark = (status: Status): HTMLElement =>
  Object.assign(element('span', `mark ${status}`, MARKS[status]), { role: 'img', ariaLabel: status });

const drawTime = (ms: number): HTMLElement => element('span', 'time', ms > 0 && durationText(ms));

const drawPath = ({ project, file }: PageFile): Child[] => [project && element('span', 'tag', project), file];

function drawTitle({ file, test }: Entry): HTMLElement {
  return element('span', 'name', element('span', '', test.name), element('span', 'place', drawPath(file)));
}

/** The worst status among some tests. */
export function statusOf(tests: PageTest[]): Status {
  return (['failed', 'passed'] as const).find((wanted) => tests.some(({ status }) => status === wanted)) ?? 'skipped';
}

/** Each failed test, open. */
export function drawFailures(entries: Entry[]): HTMLElement | undefined {
  const failed = entries.filter(({ test }) => test.status === 'failed');
  if (failed.length === 0) return undefined;
  const drawFailure = (entry: Entry): HTMLElement => {
    const summary = [drawMark('failed'), drawTitle(entry), drawTime(entry.test.durationMs)];
    return disclosure(summary, () => drawRemarks(entry.test), true);
  };
  return section('Failures', countText(failed.length), pagedList('cards', failed, FAILURES_AT_ONCE, drawFailure));
}

/** The tests that took longest. A benchmark takes as long as it is given, so it is none of them. */
export function drawSlowest(entries: Entry[]): HTMLElement | undefined {
  const slowest = entries
    .filter(({ test }) => test.durationMs > 0 && !test.timing)
    .sort((left, right) => right.test.durationMs - left.test.durationMs)
    .slice(0, MAX_SLOW);
  const longestMs = slowest[0]?.test.durationMs;
  if (!longestMs) return undefined;
  const rows = slowest.map((entry) => {
    const { status, durationMs } = entry.test;
    const bar = stretch(element('span', `bar ${status}`), 0, durationMs / longestMs);
    return element('div', 'row', drawTitle(entry), element('span', 'track', bar), drawTime(durationMs));
  });
  return section('Slowest', '', element('div', 'panel', rows));
}

function drawTest(test: PageTest): HTMLElement {
  const labels = new Set(test.sites?.map(({ label }) => label));
  const summary = [
    drawMark(test.status),
    element('span', 'name', test.name),
    test.flaky && element('span', 'tag warned', 'flaky'),
    labels.has('warning') && element('span', 'tag warned', 'warning'),
    drawTime(test.durationMs),
  ];
  return hasRemarks(test) ? disclosure(summary, () => drawRemarks(test)) : element('div', 'row', summary);
}

function drawFile(file: PageFile, tests: PageTest[], isOpen: boolean): HTMLElement {
  const tally = (['failed', 'skipped', 'passed'] as const).map((wanted) => {
    const count = tests.filter(({ status }) => status === wanted).length;
    return count > 0 && element('span', `tally ${wanted}`, `${countText(count)} ${wanted}`);
  });
  const summary = [
    drawMark(statusOf(file.tests)),
    element('span', 'name', element('span', '', drawPath(file))),
    file.sites && element('span', 'tag warned', 'warning'),
    ...tally,
    drawTime(file.durationMs),
  ];
  return disclosure(summary, () => [...drawRemarks(file), pagedList('', tests, ROWS_AT_ONCE, drawTest)], isOpen);
}

/** These files with their tests among the entries, those with failures first. */
export function drawFiles(files: PageFile[], entries: Entry[]): HTMLElement {
  const entriesByFile = groupBy(entries, ({ file }) => file);
  const rows = files
    .map((file) => {
      const tests = entriesByFile.get(file)?.map(({ test }) => test) ?? [];
      return { file, tests, rank: statusOf(file.tests) === 'failed' ? 0 : 1 };
    })
    .sort((left, right) => left.rank - right.rank);
  if (rows.length === 0) return section('Files', '', element('div', 'panel empty', 'No tests to show.'));
  const isOpen = entries.length <= FEW || rows.length === 1;
  const list = pagedList('panel', rows, ROWS_AT_ONCE, ({ file, tests }) => drawFile(file, tests, isOpen));
  return section('Files', countText(rows.length), list);
}
