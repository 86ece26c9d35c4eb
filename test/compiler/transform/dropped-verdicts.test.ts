import { check, equal, test } from 'everycheck/test';
import { IMPORTS, Project } from '../../support/project.js';

const BODIES = `const one = 1; const no = () => false;
  it('bad equality', () => one === 2); it('bad order', async () => (await one) > 2);
  it('bad return', function () { if (one) return one !== 1; }); it('bad negation', () => !(one < 2));
  it('bad pair', () => one && one instanceof Map); it('bad choice', () => (one ? 'a' in {} : one == 1));
  it('true', () => one === 1); it('call', () => no()); it('negated call', () => !Number(one)); it('guard', () => one === 2 && no());
  it('inner', () => { [1].some((n) => n === 2); (function () { return one === 2; })(); });
  { const it = (name, body) => body(); it('local', () => one === 2); }`;

test('a test that returns a false comparison fails, in every style', async () => {
  const files = {
    'own.test.ts': `${IMPORTS} import { it } from 'everycheck/test'; ${BODIES}
      test.each([1])('bad row', (n: number) => (n === 2) as boolean); test('bad options', { timeout: 900 }, () => one === 2);`,
    'node.test.js': `import it from 'node:test'; ${BODIES}
      it('mocked', () => { it.mock.fn(() => one === 2)(); }); it('bad parent', (t) => t.test('bad child', () => one === 2));`,
    'node.test.cjs': `const { it } = require('node:test'); ${BODIES}`,
    'mocha.test.cjs': BODIES.replace('(await one)', 'one'),
    'mocha.test.js': BODIES,
  };
  const { tests } = await new Project(files).report(['--globals']);
  for (const { name, file, status } of tests)
    check(status === (name.startsWith('bad') ? 'failed' : 'passed'), [file, name]);
  check(tests.length >= 5 * 11 + 4);
  const [failure] = tests.find(({ name }) => name === 'bad equality').failures;
  check(failure.message.endsWith('Write check(one === 2).') && equal(failure.values, [{ source: 'one', value: '1' }]));
});
