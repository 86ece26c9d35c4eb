import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

const SLEEP = 'const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));';

test('among overlapping tests, each check, line, mock, stray error and crash is charged to its own', async () => {
  const report = await new Project({
    'a.test.ts': `${SLEEP} const api = { get: () => 'real', put: () => 'real' };
      describe.concurrent('g', () => {
        test('quick', async () => { mock.method(api, 'get', () => 'quick'); await sleep(1); console.log('quick'); });
        test('slow', async () => { mock.method(api, 'get', () => 'slow'); mock.method(api, 'put', () => 'slow');
          await sleep(40); check(api.get() === 'slow' && api.put() === 'slow'); console.log('slow'); });
        test('checks', async () => { await sleep(5); check(1 > 2); });
        test('throws', async () => { setTimeout(() => { throw new Error('stray'); }, 2); await sleep(20); });
        test('rejects', async () => { await sleep(2); Promise.reject(new Error('lost')); await sleep(20); });
        test('exits', async () => { await sleep(2); process.exit(0); });
        test('hangs', { timeout: 30 }, () => new Promise(() => {}));
      });
      test('after', () => { check(api.get() === 'real' && api.put() === 'real'); });`,
    'b.test.js': `import { describe, it } from 'node:test'; ${SLEEP}
      describe('n', { concurrency: true }, () => { it('innocent', () => sleep(30));
        it('guilty', async () => { await sleep(5); process.kill(process.pid, 'SIGKILL'); }); });`,
  }).report(['-j1']);
  check(
    equal(
      report.tests.map(({ failures, output }) => failures.map(({ kind }) => kind).join() + (output ?? '')),
      ['quick\n', 'slow\n', 'check', 'error', 'error', 'exit', 'timeout', '', '', 'crash'],
    ),
  );
});
