import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';
import { HEAD, LASTING, SUPPORT, UNDONE } from './leaks.js';

const applies = ([, , when]) => !when || !!new Function(`return ${when}`)();

test.each([
  ['in the same worker', UNDONE.filter(applies), false],
  ['in a new worker', LASTING.filter(applies), true],
])(
  'a file that changes the process has a right report, and the next sees none of it %s',
  async (_, leaks, isReplaced) => {
    const files = { ...SUPPORT };
    for (const [index, [leak, holds]] of leaks.entries()) {
      const number = String(index).padStart(3, '0');
      files[`${number}a.test.ts`] =
        `${HEAD} test('leaks', async () => { ${leak}; await null;\ncheck(1 + 1 === ${index} + 3, 'planted'); });`;
      files[`${number}b.test.ts`] = `${HEAD} test('is clean', async () => { check(!!(${holds})); });`;
    }
    const report = await new Project(files).report(['--jobs', '1', '--no-cache']);
    check(
      equal(
        report.problems,
        leaks.map((_, index) => `leaks:3 1 + 1 === ${index} + 3 planted`),
      ),
    );
    check(report.counts.passed === leaks.length);
    const replacing = report.files.filter(
      ({ file, replacedWorkers }) => file.includes('a.test') && replacedWorkers?.length,
    );
    check(replacing.length === (isReplaced ? leaks.length : 0), replacing);
  },
);

test('a worker is reused, unless that is not wanted or Node is not as expected', async () => {
  const file = `import count from 'counter'; import util from 'node:util'; import http from 'node:http';
    new BroadcastChannel('tabs').onmessage = () => {};
    test('t', async () => { console.log(process.pid, count()); new TextEncoder(); util.parseArgs; crypto.randomUUID();
      mock.method(Math, 'random'); mock.timers.enable(); });`;
  const project = new Project({
    'node_modules/counter/index.js': 'let count = 0; module.exports = () => ++count;',
    'other-node.cjs': `const Module = require('module'), cache = Module._cache;
      Object.defineProperty(Module, '_cache', { get: () => cache, set() {}, configurable: true });`,
    'a.test.ts': file,
    'b.test.ts': file,
  });
  const reports = await Promise.all([
    project.report(['--jobs', '1']),
    project.report(['--jobs', '1', '--isolate', 'process']),
    project.report(['--jobs', '1'], { env: { NODE_OPTIONS: '--require ./other-node.cjs' } }),
  ]);
  const seen = reports.map(({ tests, counts }) => {
    const [[first], [second, count]] = tests.map(({ output }) => output.match(/^(\d+) (\d)$/m).slice(1));
    return [first === second, count, counts.warnings];
  });
  check(
    equal(seen, [
      [true, '1', 0],
      [false, '1', 0],
      [false, '1', 0],
    ]),
  );
  check(reports[2].files[0].replacedWorkers[0].includes('where Module._cache cannot be relied on'));
});

test('output is shown with the test that wrote it', async () => {
  const report = await new Project({
    'a.test.ts': `import { execFileSync } from 'node:child_process'; import fs from 'node:fs';
      console.log('loading');
      test('late', () => { setTimeout(() => console.error('from a timer'), 150); });
      test('streams', async () => { process.stdout.write(Buffer.from('é')); await new Promise((resolve) => process.stderr.write('21', 'hex', resolve));
        await new Promise((resolve) => setTimeout(resolve, 100)); });
      test('raw', () => { fs.writeSync(1, 'raw '); execFileSync(process.execPath, ['-p', '"child"'], { stdio: 'inherit' }); });`,
  }).report();
  check(
    equal(
      report.tests.map(({ output }) => output),
      ['from a timer\n', 'é!', 'raw child\n'],
    ),
  );
  check(report.files[0].output === 'loading\n');
});
