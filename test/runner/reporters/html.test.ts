import { check, close, equal } from 'everycheck/test';
import { CHROMIUM, openBrowser } from '../../support/browser.js';
import { test } from '../../support/fixtures.js';
import { Project } from '../../support/project.js';

const it = test.extend({
  page: [
    // biome-ignore lint/correctness/noEmptyPattern: this fixture needs no other
    async ({}, use) => {
      const browser = await openBrowser(new Project({}).path('profile'));
      await use(browser);
      await browser.close();
    },
    { scope: 'file' },
  ],
});
const IN_BROWSER = { skip: !CHROMIUM && 'there is no chromium on the PATH, and CHROMIUM is not set' };
const HTML = ['--reporter', 'html=report.html'];
const MARKUP = '</script><!--<script><img src=x onerror=alert(1)>&amp;';

it(
  'the page explains failures first, keeps text as text, and works by keyboard',
  IN_BROWSER,
  async ({ createProject, page }) => {
    const project = createProject({
      'a.test.ts': `test('quick', () => {}); test('later', { skip: 'no network' }, () => {});
      test('slow', () => new Promise((resolve) => setTimeout(resolve, 500)));`,
      'b.test.ts': `const text = ${JSON.stringify(MARKUP)};
      test(text, () => { console.log('\\u001b[31m' + text + '\\0'); throw new Error(text); });
      test('lines', () => { const got = 'one\\ntwo';
        check(got === 'one\\nthree'); });`,
    });
    check((await project.run([...HTML, '--jobs', '2'])).status === 1);
    await page.open(project.path('report.html'));
    check(equal(await page.all('h1'), ['2 tests failed']));
    check(equal(await page.all('section', 'node.id'), ['failures', 'timeline', 'slowest', 'files']));
    check(equal(await page.all('#failures .name > :first-child'), [MARKUP, 'lines']));
    check(equal(await page.all('#failures .headline b'), [`Error: ${MARKUP}`, 'Check failed.']));
    check(equal(await page.all('#failures .output .code'), [`${MARKUP}\\u0000\n`]));
    check(equal(await page.all('#failures :is(.expected, .actual, dt)'), ['- three', '+ two', 'got']));
    check(equal(await page.all('img'), []));
    check((await page.all('#slowest .name > :first-child'))[0] === 'slow');
    check(equal(await page.all('#timeline .track'), ['a.test.ts', 'b.test.ts']));

    const listed = () => page.all('#files .body .name');
    await page.press('/', ...'A.TEST qui');
    check(equal(await listed(), ['quick']));
    await page.press('Escape', 'Tab', 'ArrowRight');
    check(equal(await listed(), [MARKUP, 'lines']));
    await page.press('Escape');
    await page.evaluate('document.querySelector("#failures details:last-child summary").focus()');
    await page.press('Tab', 'ArrowDown', 'Enter');
    check(equal(await page.all('#files .panel > details > summary .name'), ['b.test.ts']));

    const redOfPage = async (value) => {
      await page.send('Emulation.setEmulatedMedia', { features: [{ name: 'prefers-color-scheme', value }] });
      return Number(/\d+/.exec(await page.evaluate('getComputedStyle(document.body).backgroundColor')));
    };
    check((await redOfPage('dark')) < 50);
    check((await redOfPage('light')) > 200);
    check(equal(page.problems, []));
  },
);

/** A report as `--reporter json` writes it, of one file. */
function reportOf(file, tests, place = {}) {
  const usual = { file, status: 'passed', durationMs: 1, failures: [], warnings: [] };
  return {
    version: 1,
    counts: { tests: tests.length },
    durationMs: 10,
    files: [{ file, durationMs: 10, passedChecks: 0, warnings: [], ...place }],
    tests: tests.map((own) => ({ ...usual, ...own })),
  };
}

it(
  'a merge of 20,000 tests draws few, finds all, and keeps workers apart',
  IN_BROWSER,
  async ({ createProject, page }) => {
    const many = Array.from({ length: 10_000 }, (_, index) => ({ name: `case ${index}.` }));
    const project = createProject({
      '1.json': reportOf('one.js', many, { worker: 1, startMs: 0 }),
      '2.json': reportOf('two.js', many, { worker: 1, startMs: 0 }),
    });
    await project.run(['merge', '1.json', '2.json', ...HTML]);
    await page.open(project.path('report.html'));
    check(equal(await page.all('#timeline .track'), ['one.js', 'two.js']));
    check((await page.all('*', '1')).length < 1000);
    await page.press('/', ...'two');
    await page.evaluate('document.querySelector(".more").focus()');
    await page.press('Enter');
    check((await page.all('#files .body .name')).length === 200);
    await page.press('/', ...'9999.');
    check(equal(await page.all('#files .body .name'), ['case 9999.', 'case 9999.']));
    check(equal(page.problems, []));
  },
);

it(
  'benchmarks have bars with margins, and a report without workers no timeline',
  IN_BROWSER,
  async ({ createProject, page }) => {
    const project = createProject({
      'old.json': reportOf('sort.bench.js', [
        { name: 'sort > quick', timing: { meanMs: 2, marginMs: 1, samples: 9 } },
        { name: 'sort > slow', timing: { meanMs: 8, marginMs: 2, samples: 9, baselineMs: 4 } },
      ]),
    });
    await project.run(['merge', 'old.json', ...HTML]);
    await page.open(project.path('report.html'));
    check(equal(await page.all('section', 'node.id'), ['benchmarks', 'files']));
    check(equal(await page.all('#benchmarks .time'), ['2 ms', '±50.0%', 'fastest', '8 ms', '±25.0%', '4.00x']));
    const percents = await page.all('.track > *', '[node.style.left, node.style.width].map(parseFloat)');
    // Each row has its bar, its margin and then its baseline, on a track of 10 ms.
    check(close(percents.flat(), [0, 20, 10, 20, 0, 80, 60, 40, 40, 0]));
    check(equal(page.problems, []));
  },
);
