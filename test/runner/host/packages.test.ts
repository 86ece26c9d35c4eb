import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { Project } from '../../support/project.js';
import { WarmProject } from './warm-project.js';

const warm = new WarmProject();

const thrice = (text) => ({ 'a.test.ts': text, 'b.test.ts': text, 'c.test.ts': text });
const replacements = ({ files }) => files.flatMap(({ replacedWorkers = [] }) => replacedWorkers);

test('a hook that a package registers runs in every file, however the package is reached', async () => {
  const hook = (name) => `afterEach(() => console.log('${name}'));`;
  const report = await new Project({
    'node_modules/by-test/index.mjs': `import { afterEach } from 'everycheck/test'; ${hook('test')}`,
    'node_modules/by-test/package.json': { main: 'index.mjs' },
    'node_modules/by-set-up/index.js': `const { afterEach } = require('everycheck/test'); ${hook('set-up')}`,
    'node_modules/by-flag/index.js': `import { afterEach } from 'everycheck/test'; ${hook('flag')}`,
    'set-up.js': "import 'by-set-up';",
    ...thrice("import 'by-test'; test('t', () => {});"),
  }).report(['-j', '1', '--import', 'by-flag', '--import', './set-up.js']);
  check(
    equal(
      report.tests.map(({ output }) => output),
      Array(3).fill('test\nset-up\nflag\n'),
    ),
  );
});

test('a module has one instance within a file, and a new one in the next', async () => {
  const project = warm.replace({
    'node_modules/models/index.js': "exports.list = require('./list.json');",
    'node_modules/models/list.json': [],
    'node_modules/modern/package.json': { type: 'module', exports: './index.js' },
    'node_modules/modern/index.js':
      'const Symbol = 1; export const list = []; export const load = (path) => import(path);',
    'node_modules/plugins/index.js': `exports.require = (path) => require(path); exports.import = (path) => import(path);
      exports.evaluate = new Function('path', 'return import(path)');`,
    'own.ts': 'export const list: string[] = [];',
    ...thrice(`import { createRequire } from 'node:module'; import { fileURLToPath } from 'node:url';
      import models from 'models'; import * as modern from 'modern'; import plugins from 'plugins'; import { list } from './own.js';
      test('t', async () => {
        const [require, url] = [createRequire(import.meta.url), new URL('./own.ts', import.meta.url).href];
        check(require('models') === models && require('modern').list === modern.list);
        check(plugins.require(fileURLToPath(url)).list === list);
        for (const load of [plugins.import, plugins.evaluate, modern.load]) check((await load(url)).list === list);
        check((await plugins.import('modern')) === modern);
        for (const own of [models.list, modern.list, list]) check(own.push('one') === 1); });`),
  });
  // The second run takes its code from the cache.
  for (const _ of [1, 2]) {
    const report = await project.report();
    check(equal(report.problems, []) && report.counts.checks === 27);
  }
});

test("a package's stack frames have its own lines", async () => {
  const report = await warm
    .replace({
      'node_modules/old/index.js': '#!/usr/bin/env node\nexports.stack = () => new Error().stack;',
      'node_modules/modern/index.js': "import {\n  stack,\n} from 'old';\nexport const both = () => stack();",
      'a.test.ts': "import { both } from 'modern'; console.log(both());",
    })
    .report();
  check(/old.index\.js:2:23\)\n.*modern.index\.js:4:/.test(report.tests[0].output));
});

test('packages that patch the process work in every file, and cost no worker', {
  skip: lacks('outgoing TCP'),
}, async () => {
  const links = ['graceful-fs', 'signal-exit', 'undici', 'reflect-metadata', 'oxc-parser'];
  const report = await new Project(
    thrice(`import fs from 'node:fs'; import http from 'node:http'; import { once } from 'node:events';
      test('starts clean', () => { check(!Reflect.getMetadata && !fs[Symbol.for('graceful-fs.queue')] && process.listenerCount('SIGTERM') === 0); });
      test('graceful-fs', async () => { const { default: graceful } = await import('graceful-fs'); graceful.gracefulify(fs);
        check((await new Promise((resolve) => fs.readFile('package.json', 'utf8', (_, text) => resolve(text)))).includes('module')); });
      test('signal-exit', async () => { (await import('signal-exit')).onExit(() => {}); check(process.listenerCount('SIGTERM') === 1); });
      test('reflect-metadata', async () => { await import('reflect-metadata');
        check(Reflect.getMetadata('key', Math) === undefined); Reflect.defineMetadata('key', 1, Math); check(Reflect.getMetadata('key', Math) === 1); });
      test('undici', async () => {
        const server = http.createServer((_, response) => response.end('real')).listen(0, '127.0.0.1'); await once(server, 'listening');
        const [undici, origin] = [await import('undici'), 'http://127.0.0.1:' + server.address().port];
        check((await (await fetch(origin)).text()) === 'real' && (await (await undici.request(origin)).body.text()) === 'real');
        undici.setGlobalDispatcher(new undici.MockAgent().on('error', () => {})); undici.getGlobalDispatcher().disableNetConnect();
        server.close(); server.closeAllConnections(); });
      test('a native addon', async () => { check((await import('oxc-parser')).parseSync('a.js', 'let a').program.body.length === 1); });`),
    { links },
  ).report(['-j', '1']);
  check(equal(report.problems, []) && report.counts.passed === 18);
  check(equal(replacements(report), []));
});

test("a fake file system is the test's alone", { skip: lacks('working mock-fs') }, async () => {
  const report = await new Project(
    {
      'late.ts': 'export const late: number = 1;',
      ...thrice(`import fs from 'node:fs'; import mockFs from 'mock-fs';
        test('t', async () => { check(fs.existsSync('late.ts')); mockFs({ 'fake.txt': 'fake' }); console.log('output');
          check(fs.readFileSync('fake.txt', 'utf8') === 'fake' && (await import('./late.js')).late === 1); });`),
    },
    { links: ['mock-fs'] },
  ).report(['-j', '1']);
  check(equal(report.problems, []) && report.tests.every(({ output }) => output === 'output\n'));
});

test('a mark that is kept removable still refuses to be defined again', async () => {
  const report = await warm
    .replace({
      'a.test.ts': `const mark = Symbol(); Object.defineProperty(globalThis, mark, { value: 1 });
      check(throws(() => Object.defineProperty(globalThis, mark, { value: 2 }), TypeError));
      check(!Reflect.defineProperty(globalThis, mark, { value: 2 }) && globalThis[mark] === 1);`,
    })
    .report();
  check(equal(report.problems, []) && report.counts.checks === 2);
});

test('--share keeps a package, what it loads and what those did to the process', async () => {
  const report = await new Project({
    'node_modules/@pool/main/index.js':
      "import 'patcher'; import count from 'counter'; process.on('SIGUSR2', count); export { count };",
    'node_modules/counter/index.js': 'let count = 0; module.exports = () => ++count;',
    'node_modules/patcher/index.js': "globalThis.patched = (globalThis.patched ?? 0) + 1; process.env.PATCHED = 'yes';",
    'node_modules/other/index.js': 'globalThis.other = (globalThis.other ?? 0) + 1;',
    ...thrice(`import 'patcher'; import 'other'; import { count } from '@pool/main';
      test('t', () => console.log(count(), patched, process.env.PATCHED, process.listenerCount('SIGUSR2'), other));`),
  }).report(['-j', '1', '--share', '@pool/*']);
  check(
    equal(
      report.tests.map(({ output }) => output),
      ['1 1 yes 1 1\n', '2 1 yes 1 1\n', '3 1 yes 1 1\n'],
    ),
  );
});

test("a worker's memory levels off", async () => {
  const files = Array.from({ length: 40 }, (_, index) => [
    `${index}.test.js`,
    "import 'large'; console.log(process.memoryUsage().heapUsed);",
  ]);
  const report = await new Project({
    // 16 MB for each file, which would come to 640.
    'node_modules/large/index.js': 'globalThis.table = exports.table = new Array(2e6).fill(0.5);',
    ...Object.fromEntries(files),
  }).report(['-j', '1']);
  check(Math.max(...report.tests.map(({ output }) => Number(output))) < 300e6);
  check(equal(replacements(report), []));
});
