import { check, equal, test } from 'everycheck/test';
import { WarmProject } from './warm-project.js';

const warm = new WarmProject();

const HEAD = "import { check, equal, mock, mockModule, test, throws } from 'everycheck/test';\n";
const MODULES = {
  'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./*'] } } },
  'mailer.ts':
    "export const send = () => 'sent'; export const sender = 'us'; export default class Mailer { open() { return 1; } }",
  'signup.ts': "import { send } from '@/mailer'; export const signUp = () => send();",
  'barrel.ts': "export * from './mailer.js';",
  'ring.ts':
    "import { viaRing } from './link.js'; export const name = () => 'real'; export const around = () => viaRing();",
  'link.ts': "import { name } from './ring.js'; export const viaRing = () => name();",
  'broken.ts': "import 'not-installed';",
  'node_modules/dual/package.json': { exports: { import: './a.mjs', require: './b.cjs' } },
  'node_modules/dual/a.mjs': "export const get = () => 'import';",
  'node_modules/dual/b.cjs': "exports.get = () => 'require';",
  'node_modules/user/index.js':
    "exports.host = () => require('os').hostname(); exports.get = () => require('dual').get();",
};

async function run(files) {
  const tests = Object.entries(files).map(([name, text]) => [name, name.endsWith('.cjs') ? text : HEAD + text]);
  return warm.replace({ ...MODULES, ...Object.fromEntries(tests) }).report();
}

test('a mock comes before the imports, and holds for every importer in its file alone', async () => {
  const report = await run({
    'a.test.ts': `import { signUp } from './signup.js'; import { send } from './mailer.js'; import './broken.js';
      import os, { hostname } from 'os'; import { get } from 'dual'; import user from 'user';
      mockModule('./mailer.js', () => ({ send: mock.fn(() => 'mocked') }));
      mockModule('./broken.js', () => ({}));
      mockModule('node:os', (actual) => ({ ...actual(), hostname: () => 'box' }));
      mockModule('dual', () => ({ get: () => 'mocked' }));
      test('an alias and a path', () => { check(signUp() === 'mocked' && send.mock.callCount() === 1); });
      test("Node's modules", () => { check(equal([os.hostname(), hostname(), user.host()], ['box', 'box', 'box']) && os.EOL.endsWith('\\n')); });
      test('every way to load', async () => { check(equal([get(), user.get(), (await import('dual')).get()], ['mocked', 'mocked', 'mocked'])); });`,
    'b.test.ts':
      "import { signUp } from './signup.js'; import user from 'user'; test('next file', () => { check(signUp() === 'sent' && user.get() === 'require'); });",
    'c.test.cjs': `const { signUp } = require('./signup.ts'); const { check, mockModule, test } = require('everycheck/test');
      mockModule('./mailer.ts', () => ({ send: () => 'mocked' })); test('CommonJS', () => { check(signUp() === 'mocked'); });`,
    'd.test.ts': `import { around, name } from './ring.js'; mockModule('./ring.js', (actual) => ({ ...actual(), name: () => 'mocked' }));
      test('a cycle', () => { check(name() === 'mocked' && around() === 'mocked'); });`,
    'e.test.ts': `import Mailer, { send, sender } from './mailer.js'; mockModule('./mailer.js');
      test('no factory', () => { check(send() === undefined && send.mock.callCount() === 1 && sender === 'us' && new Mailer().open() === undefined); });`,
    'f.test.ts': `import { send } from './mailer.js'; await null; mockModule('./mailer.js', async () => ({ send: await Promise.resolve(1) }));
      mockModule('node:fs', () => ({})); mockModule('node:path', () => ({}));
      test("the runner's own work", async () => { check(send === 1 && (await import('./signup.js')).signUp.length === 0); });`,
  });
  check(equal(report.problems, []) && report.counts.passed === 8);
});

test('a mock that cannot work says why', async () => {
  const report = await run({
    'absent.test.ts': "mockModule('./nothing.js', () => ({}));",
    'early.test.ts': "import './signup.js'; const fake = mock.fn(); mockModule('./mailer.js', () => ({ send: fake }));",
    'empty.test.ts': "import './signup.js'; mockModule('./mailer.js', () => {});",
    'lacking.test.ts': "import { signUp } from './signup.js'; mockModule('./mailer.js', () => ({})); signUp();",
  });
  check(report.messages('absent.test.ts')[0].startsWith("Cannot find module './nothing.js'"));
  check(report.messages('early.test.ts')[0].includes("is made before the file's imports, and so before fake is set"));
  check(report.messages('empty.test.ts')[0].includes('returned nothing'));
  check(report.messages('lacking.test.ts')[0].includes("has no export named 'send'"));
});

test('mock.method on a namespace reaches every importer until the test ends', async () => {
  const report = await run({
    'a.test.ts': `import * as barrel from './barrel.js'; import * as os from 'node:os'; import { signUp } from './signup.js'; import user from 'user';
      import { setTimeout as sleep } from 'node:timers/promises'; import nodeTest from 'node:test';
      test('replaces', () => { mock.method(barrel, 'send', () => 'mocked'); mock.method(os, 'hostname', () => 'box');
        check(equal([signUp(), barrel.send.mock.callCount(), os.hostname(), user.host()], ['mocked', 1, 'box', 'box'])); });
      test('restores', () => { check(signUp() === 'sent' && user.host() !== 'box' && throws(() => { barrel.send = 1; }, TypeError)); });
      test('fakes imported timers', async () => { mock.timers.enable(); const woken = sleep(60_000, 'awake'); mock.timers.tick(60_000); check((await woken) === 'awake'); });
      nodeTest('mock.module', async (t) => {
        const mocked = t.mock.module('dual', { namedExports: { get: () => 'mocked' } }); check((await import('dual')).get() === 'mocked');
        mocked.restore(); check((await import('dual')).get() === 'import'); });`,
  });
  check(equal(report.problems, []) && report.counts.passed === 4);
});
