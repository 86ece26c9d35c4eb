import { check, equal, test } from 'everycheck/test';
import { jestProject, surprises } from './project.js';
import { INTERFACE, versionSuite } from './suites/interface.js';
import { MODULE_OPTIONS, MODULES } from './suites/modules.js';

test('the functions that define tests, modules, mocks, timers and the window', async () => {
  const files = { ...INTERFACE, ...MODULES, 'version.test.js': versionSuite(30) };
  const report = await jestProject(files, { links: ['jsdom'], ...MODULE_OPTIONS }).report(['--ci', '-i']);
  check(equal(surprises(report), []) && report.status === 1);
  const ran = new Set(report.tests.map(({ file }) => file));
  check(
    equal(
      Object.keys(files).filter((name) => /\.(test|spec)\./.test(name) && !ran.has(name)),
      [],
    ),
  );
  check(!report.stderr.includes('replaced'));
  const titles = report.tests.filter(({ file }) => file === 'tables.test.js').map(({ name }) => name);
  const lists = ['1 a {"b":[2]} 0 %', 'pretty "x"', 'pretty [1]'];
  const objects = ['size S', '0: $n', 'fails for an empty table', 'c 1 {"b": "c"} 0'];
  check(equal(titles, [...lists, ...objects, 'done after 1', '1 makes 2 > row']));
});

test.each([27, 29])('Jest %d has its own meanings', async (version) => {
  const report = await jestProject(
    { 'a.test.js': versionSuite(version), 'b.spec.mjs': 'throw 1;' },
    { version },
  ).report();
  check(equal(surprises(report), []) && report.tests.length === 7);
});

test('snapshots are written as Jest writes them, and compared', async () => {
  const project = jestProject(
    {
      'money.js': `module.exports = { test: (v) => v?.cents >= 0, serialize: (v) => '$' + v.cents / 100 };`,
      'a.test.js': `const n = Number(process.env.N ?? 1);
describe('g', () => void test('t', () => {
  expect({ n, at: new Date(), price: { cents: 150 } }).toMatchSnapshot({ at: expect.any(Date) });
  expect(() => { throw new Error('a \`b\`'); }).toThrowErrorMatchingSnapshot('hint');
  const spy = jest.fn(); spy(1);
  expect(spy).toMatchSnapshot();
}));
test('inline', async () => {
  expect.addSnapshotSerializer({ test: (v) => v === 7, print: () => 'seven' });
  expect(7).toMatchInlineSnapshot();
  await expect(Promise.reject(new Error('no'))).rejects.toThrowErrorMatchingInlineSnapshot(\`"no"\`);
});`,
    },
    { version: 29, snapshotSerializers: ['./money.js'] },
  );
  check((await project.report()).status === 0);
  const stored = `// Jest Snapshot v1, https://goo.gl/fbAQLP

exports[\`g t 1\`] = \`
{
  "at": Any<Date>,
  "n": 1,
  "price": $1.5,
}
\`;

exports[\`g t 2\`] = \`
[MockFunction] {
  "calls": [
    [
      1,
    ],
  ],
  "results": [
    {
      "type": "return",
      "value": undefined,
    },
  ],
}
\`;

exports[\`g t: hint 1\`] = \`"a \\\`b\\\`"\`;
`;
  check(project.read('__snapshots__/a.test.js.snap') === stored);
  check(project.read('a.test.js').includes('expect(7).toMatchInlineSnapshot(`seven`);'));
  project.write({
    '__snapshots__/a.test.js.snap': `${stored}\nexports[\`gone 1\`] = \`1\`;\n`,
    '__snapshots__/b.test.js.snap': stored,
  });
  const { statuses } = await project.report([], { env: { N: '2' } });
  check(
    equal(statuses, {
      'g > t': 'failed',
      inline: 'passed',
      'a.test.js': 'failed',
      'obsolete snapshot files': 'failed',
    }),
  );
  check((await project.report(['-u'], { env: { N: '2' } })).status === 0);
  check(project.read('__snapshots__/a.test.js.snap') === stored.replace('"n": 1', '"n": 2'));
});
