// The script of the report's page.
import { IDS, type PageData, type PageFile } from '../page-data.js';
import { drawBenchmarks } from './benchmarks.js';
import { element } from './elements.js';
import { createFilter, type Entry } from './filter.js';
import { drawFailures, drawFiles, drawSlowest } from './tests.js';
import { drawTimeline } from './timeline.js';

function drawHeader({ ok, verdict, counts, facts, rerun }: PageData): HTMLElement {
  const shares = (['failed', 'skipped', 'passed'] as const).map((status) => {
    const share = element('span', status);
    share.style.flexGrow = `${counts[status]}`;
    return counts[status] > 0 && share;
  });
  const items = facts.map((fact) => element('li', '', fact));
  return element(
    'header',
    '',
    element('div', 'brand', 'everycheck'),
    element('h1', ok ? 'passed' : 'failed', verdict),
    element('ul', 'facts', items),
    element('div', 'shares', shares),
    rerun && element('div', 'rerun', element('span', 'note', 'Rerun'), element('code', '', rerun)),
  );
}

const data: PageData = JSON.parse(document.getElementById(IDS.data)?.textContent as string);
const entries = data.files.flatMap((file) => file.tests.map((test): Entry => ({ file, test })));
const links = element('nav', '');
const results = element('div', '');
const filter = createFilter(entries, (matches, isFiltered) => {
  draw(matches, isFiltered);
  // What was found begins at the top, however far down the reader was.
  if (results.getBoundingClientRect().top < 0) results.scrollIntoView();
});

function draw(matches: Entry[], isFiltered: boolean): void {
  const files = new Set<PageFile>(isFiltered ? matches.map(({ file }) => file) : data.files);
  const failures = drawFailures(matches);
  const benchmarks = drawBenchmarks(entries, new Set(matches));
  const timeline = drawTimeline(data.files, files, ({ file }) => filter.searchFor(file));
  const times = [timeline, drawSlowest(matches)];
  const list = drawFiles([...files], matches);
  // Whoever filters is looking for tests, and need not scroll past the charts.
  const rest = isFiltered ? [list, ...times] : [...times, list];
  const sections = [failures, benchmarks, ...rest].filter((part) => part !== undefined);
  results.replaceChildren(...sections);
  links.replaceChildren(...sections.map(({ id }) => Object.assign(element('a', '', id), { href: `#${id}` })));
}

document.title = `${data.verdict} · everycheck`;
draw(entries, false);
document
  .getElementById(IDS.main)
  ?.replaceChildren(drawHeader(data), element('div', 'toolbar', filter.form, links), results);
