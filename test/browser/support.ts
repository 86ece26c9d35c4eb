// Projects for a real browser. `.ci/browser` runs these tests, and installs the browsers.
import { readdirSync, readFileSync } from 'node:fs';
import { Project } from '../support/project.js';

export const HEAD =
  "import { afterEach, beforeAll, check, describe, equal, eventually, forAll, knownIssue, mock, mockModule, rejects, snapshot, test, throws } from 'everycheck/test'; import { page } from 'everycheck/browser';" +
  'const wait = (ms) => new Promise((go) => setTimeout(go, ms));';

export function browserProject(files, { environment = 'chromium', links = [] } = {}) {
  const manifest = { type: 'module', everycheck: { environment } };
  const drivers = ['vite', environment === 'firefox' ? 'puppeteer-core' : 'playwright-core'];
  return new Project({ 'package.json': manifest, ...files }, { links: [...drivers, ...links] });
}

/** The ids of the processes whose command lines name a folder. Linux has them in /proc. */
export function processesIn(folder) {
  const commandOf = (id) => {
    try {
      return readFileSync(`/proc/${id}/cmdline`, 'utf8');
    } catch {
      return '';
    }
  };
  return readdirSync('/proc').flatMap((id) =>
    /^\d+$/.test(id) && commandOf(id).includes(folder) ? { id: +id, command: commandOf(id) } : [],
  );
}

/** Each of these files finds nothing of the others, and then leaves all that it can. */
export const LEAVING = {
  'public/worker.js': "addEventListener('activate', (event) => event.waitUntil(clients.claim()));",
  'seen.js': 'export const seen = [];',
  'fresh.js': `${HEAD} import { seen } from './seen.js';
    export const define = () => test('is fresh', { timeout: 20_000 }, async () => {
      check(seen.length === 0 && !('mark' in window) && !customElements.get('x-a') && document.body.innerHTML === '');
      check(localStorage.length === 0 && sessionStorage.length === 0 && document.cookie === '');
      check(equal(await indexedDB.databases(), []) && equal(await caches.keys(), []));
      check((await navigator.serviceWorker.getRegistrations()).length === 0 && !navigator.serviceWorker.controller);
      check(innerWidth === 1280 && innerHeight === 720);
      seen.push((window.mark = localStorage.a = sessionStorage.a = document.body.innerHTML = 'left'));
      document.cookie = 'a=1';
      customElements.define('x-a', class extends HTMLElement {});
      await new Promise((go) => { indexedDB.open('a').onsuccess = go; });
      await caches.open('a');
      await navigator.serviceWorker.register('/worker.js');
      await navigator.serviceWorker.ready;
      await page.viewport(400, 300);
      check(innerWidth === 400 && matchMedia('(max-height: 300px)').matches);
    });`,
  'a.test.js': "import { define } from './fresh.js'; define();",
  'b.test.js': "import { define } from './fresh.js'; define();",
};

export const INPUT = `${HEAD}
  const show = (html) => { document.body.innerHTML = html; return document.body.lastElementChild; };
  test('clicks what is scrolled out of view', async () => {
    const button = show('<div style="height: 3000px"></div><button>Go</button>');
    const events = [];
    button.onclick = button.ondblclick = ({ type, isTrusted }) => events.push([type, isTrusted]);
    await page.click(button, { count: 2 });
    check(equal(events, [['click', true], ['click', true], ['dblclick', true]]));
  });
  test('hovers', async () => {
    const link = show('<style>a:hover { color: rgb(1, 2, 3) }</style><a>Here</a>');
    await page.hover(link);
    await eventually(() => check(getComputedStyle(link).color === 'rgb(1, 2, 3)'));
  });
  test('types and presses', async () => {
    const input = show('<button>Before</button><input>');
    await page.type(input, 'Adé+');
    await page.press('Backspace');
    await page.press('Shift+Tab');
    check(input.value === 'Adé' && document.activeElement.tagName === 'BUTTON');
  });
  test('takes a picture of an element', async () => {
    const png = await page.screenshot(show('<div style="margin-top: 2000px; width: 30px; height: 20px; background: red"></div>'));
    const picture = await createImageBitmap(new Blob([png]));
    const canvas = new OffscreenCanvas(30, 20).getContext('2d');
    canvas.drawImage(picture, 0, 0);
    check(equal([picture.width, picture.height, ...canvas.getImageData(15, 10, 1, 1).data], [30, 20, 255, 0, 0, 255]));
  });
  test('refuses what the mouse cannot reach', async () => {
    show('<p hidden>A</p><button>B</button><div style="position: fixed; inset: 0"></div>');
    check(await rejects(() => page.click(document.querySelector('p')), /is hidden/));
    check(await rejects(() => page.click(document.querySelector('button')), /would reach <div/));
    check(await rejects(() => page.click(null), /takes an element/));
  });
  test('goes on under fake timers', async () => {
    mock.timers.enable();
    const late = mock.fn();
    show('<button>Go</button>').onclick = () => setTimeout(late, 1000);
    await page.click(document.querySelector('button'));
    let tries = 0;
    await eventually(() => check(++tries === 3));
    check(late.mock.callCount() === 0);
    await mock.timers.tickAsync(1000);
    check(late.mock.callCount() === 1 && Date.now() === 1000);
  });`;

export const MOCKING = {
  'api.js': "export const load = () => 'real'; export const other = () => 'other';",
  'clock.js': 'export const now = () => 1;',
  'user.js':
    "import { load, other } from './api.js'; import { now } from './clock.js'; export const all = () => [load(), other(), now()];",
  'mocked.test.js': `${HEAD} import { all } from './user.js'; import { now } from './clock.js';
    mockModule('./api.js', (actual) => ({ ...actual(), load: mock.fn(() => 'fake') }));
    mockModule('./clock.js');
    test('has its mocks', () => check(equal(all(), ['fake', 'other', undefined]) && now.mock.callCount() === 1));
    test('cannot mock what is loaded', () => check(throws(() => mockModule('./user.js', () => ({})), /already been loaded/)));`,
  'plain.test.js': `${HEAD} import { all } from './user.js';
    test('has no mocks', () => check(equal(all(), ['real', 'other', 1])));`,
};
