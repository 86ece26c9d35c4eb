// The reporters that a configuration of Jest or Vitest names. test/peers holds the formats to the real runners.
import { check, equal, test } from 'everycheck/test';
import { Project } from '../support/project.js';

const TESTS = `describe('cart', () => { test('adds <1>', () => {}); test('fails', () => { expect(1).toBe(2); }); });
  test.skip('later', () => {}); test.todo('never');`;

test("Jest's reporters and results processor are called in its order, and --json has its format", async () => {
  const jest = { reporters: ['default', ['<rootDir>/log.js', { to: 'log.txt' }]], testResultsProcessor: './mark.js' };
  const project = new Project({
    'package.json': { devDependencies: { jest: '^30.0.0' }, jest },
    'a.test.js': TESTS,
    'log.js': `module.exports = class {
      constructor(config, { to }) { this.log = (line) => require('fs').appendFileSync(config.rootDir + '/' + to, line + '\\n'); }
      onRunStart({ numTotalTestSuites }) { this.log('start ' + numTotalTestSuites); }
      onTestResult(_, { testResults }) { for (const test of testResults) this.log(test.fullName + ' ' + test.status); }
      async onRunComplete(_, { numFailedTests }) { await null; this.log('end ' + numFailedTests); }
    };`,
    'mark.js': 'module.exports = (results) => ({ ...results, mark: 7 });',
  });
  const { status, stdout } = await project.run(['--json']);
  const { mark, success, numTodoTests, testResults } = JSON.parse(stdout);
  check(
    status === 1 && mark === 7 && !success && numTodoTests === 1 && testResults[0].name === project.path('a.test.js'),
  );
  check(
    project.read('log.txt') === 'start 1\ncart adds <1> passed\ncart fails failed\nlater pending\nnever todo\nend 1\n',
  );
});

test('a reporter can fail a run that passed, and one that is missing stops it', async () => {
  const projectWith = (name) =>
    new Project({
      'package.json': { jest: { reporters: [name] } },
      'a.test.js': "test('a', () => {});",
      'veto.js': "module.exports = class { getLastError() { return new Error('too slow'); } };",
    });
  const [vetoed, missing] = await Promise.all([projectWith('./veto.js').run(), projectWith('jest-absent').run()]);
  check(vetoed.status === 1 && vetoed.stderr.includes('too slow'));
  check(missing.status === 2 && missing.stderr.includes('jest-absent'));
});

test("Vitest's json and junit have its formats, and an object in its configuration is called", async () => {
  const project = new Project({
    'package.json': { type: 'module', devDependencies: { vitest: '^4.0.0' } },
    'a.test.js': TESTS,
    'vitest.config.js': `const inline = {
        onTestRunEnd([file], _, reason) {
          console.log('SEEN', reason, [...file.children.allTests('failed')].map((test) => test.fullName).join());
        },
      };
      const junit = ['junit', { outputFile: 'out/j.xml', classnameTemplate: ({ filename }) => filename.toUpperCase() }];
      export default { test: { globals: true, reporters: ['verbose', 'json', junit, inline], outputFile: { json: 'out/r.json' } } };`,
  });
  const { status, stdout } = await project.run();
  const { numTotalTestSuites, testResults } = JSON.parse(project.read('out/r.json'));
  check(status === 1 && stdout.includes('SEEN failed cart > fails') && numTotalTestSuites === 2);
  check(
    equal(
      testResults[0].assertionResults.map((result) => result.status),
      ['passed', 'failed', 'skipped', 'todo'],
    ),
  );
  check(project.read('out/j.xml').includes('<testcase classname="A.TEST.JS" name="cart &gt; adds &lt;1&gt;"'));
  check(/<testsuite name="a.test.js" .* tests="4" failures="1" errors="0" skipped="2"/.test(project.read('out/j.xml')));
});
