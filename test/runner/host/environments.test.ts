import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';

const FILE = `import http from 'node:http'; import { once } from 'node:events';
  test('is a new window', () => {
    check(window === globalThis && document.defaultView === window && document.body instanceof HTMLElement);
    check(document.body.innerHTML === '' && localStorage.length === 0 && !window.matchesAll);
    check(!HTMLElement.prototype.patched && !CSSStyleDeclaration.prototype.patched);
    document.body.innerHTML = '<p>left</p>'; localStorage.setItem('left', 'over');
    HTMLElement.prototype.patched = CSSStyleDeclaration.prototype.patched = true;
    Object.defineProperty(window, 'matchesAll', { value: true }); });
  test('has events', () => {
    const [seen, controller] = [[], new AbortController()];
    window.addEventListener('ping', (event) => seen.push(event.detail), { signal: controller.signal });
    for (const detail of [1, 2]) { window.dispatchEvent(new CustomEvent('ping', { detail })); controller.abort(); }
    check(equal(seen, [1])); });
  test('shares the realm of Node', { skip: ${!!lacks('outgoing TCP')} }, async () => {
    check(new TextEncoder().encode('a') instanceof Uint8Array);
    const server = http.createServer((_, response) => response.end('answer')).listen(0, '127.0.0.1'); await once(server, 'listening');
    const response = await fetch('http://127.0.0.1:' + server.address().port, { signal: new AbortController().signal });
    check((await response.text()) === 'answer'); server.close(); server.closeAllConnections(); });
  test('throws in a listener', () => { document.body.addEventListener('click', () => { throw new Error('from the listener'); }); document.body.click(); });
  test('listens for errors', () => { const onError = (event) => event.preventDefault(); window.addEventListener('error', onError); document.body.click(); });
  test('shows nodes', () => { const found = [document.querySelector('p')]; check(found === null); });`;

test.each(['jsdom', 'happy-dom'])('%s gives each file a window', async (name) => {
  const report = await new Project(
    {
      'a.test.ts': FILE,
      'b.test.ts': FILE,
      'c.test.js': "// @environment node\nif (typeof document !== 'undefined') throw new Error('a window is left');",
    },
    { links: [name] },
  ).report(['-j', '1', '--environment', name]);
  const failed = report.tests.filter(({ status }) => status === 'failed');
  const seen = failed.map(({ name: title, failures: [{ message, values }] }) => [title, values[0]?.value ?? message]);
  const wanted = [
    ['throws in a listener', 'from the listener'],
    ['shows nodes', '[ <p>left</p> ]'],
  ];
  check(equal(seen, [...wanted, ...wanted]), report.problems);
  check(report.files.every(({ replacedWorkers }) => !replacedWorkers));
});

test('a comment chooses the environment, and one that is missing or unknown is named', {
  skip: lacks('symbolic links'),
}, async () => {
  const report = await new Project(
    {
      'dom.test.js': '/**\n * @environment jsdom\n */\ndocument.title = "set";',
      'missing.test.js': '// @environment happy-dom',
      'unknown.test.js': '// @environment opera',
      'late.test.js': 'if (globalThis.document) throw 1;\n// @environment jsdom',
    },
    { links: ['jsdom'] },
  ).report();
  check(report.statuses['dom.test.js'] === 'passed' && report.statuses['late.test.js'] === 'passed');
  check(report.messages('missing.test.js')[0].endsWith('npm install --save-dev happy-dom'));
  check(report.messages('unknown.test.js')[0].startsWith('There is no environment "opera"'));
});

test('assets can be imported and required', async () => {
  const report = await new Project({
    'plain.css': 'a { color: red }',
    'card.module.scss': '.title {}',
    'logo.svg': '<svg/>',
    'notes.md': '# Notes',
    'node_modules/widget/index.js': "require('./widget.css'); module.exports = require('./font.woff2');",
    'node_modules/widget/widget.css': 'b {}',
    'node_modules/widget/font.woff2': '',
    'a.test.ts': `import './plain.css'; import card, { title } from './card.module.scss'; import * as all from './card.module.scss';
      import logo from './logo.svg'; import markup from './logo.svg?raw'; import notes from './notes.md?raw'; import font from 'widget';
      import { existsSync } from 'node:fs';
      check(equal([card['is-open'], title, all.other], ['is-open', 'title', 'other']));
      check(logo.endsWith('logo.svg') && existsSync(logo) && font.endsWith('font.woff2'));
      check(markup === '<svg/>' && notes === '# Notes' && (await import('./card.module.scss')).default.a === 'a');
      check(await rejects(import('./absent.css'), { code: 'ERR_MODULE_NOT_FOUND' }));`,
  }).report();
  check(equal(report.problems, []) && report.counts.checks === 4);
});
