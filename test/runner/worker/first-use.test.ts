import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { Project, REPOSITORY } from '../../support/project.js';

const HEAD = "import { check, forAll, mock, mockModule, snapshot, test } from 'everycheck/test';";
const SPY = String.raw`const Module = require('node:module'); const { _load } = Module;
  Module._load = function (name, ...rest) {
    const part = /bin[\\/]([\w-]+)\.cjs$/.exec(name)?.[1];
    if (part && !/^(worker|everycheck|compiler|save-snapshots)$/.test(part)) require('node:fs').appendFileSync('loaded', part + ' ');
    return _load.call(this, name, ...rest);
  };`;

const USES = [
  ['nothing', "test('t', () => { check(true); });", []],
  ['a snapshot', "test('t', () => { check(snapshot.inline(1, `1`)); });", ['snapshots', 'vitest-format']],
  ['a fixture', "test.extend({ one: 1 })('t', ({ one }) => { check(one === 1); });", ['fixtures']],
  ['overlap', "test.concurrent('t', () => { check(true); });", ['overlap']],
  ['a property', "import fc from 'fast-check'; test('t', () => forAll(fc.nat(), (n) => n >= 0));", ['properties']],
  ['a mock', "test('t', () => { check(mock.fn(() => 1)() === 1); });", ['mocks']],
  [
    'a mocked module',
    "mockModule('node:os', () => ({ EOL: 1 })); import { EOL } from 'node:os'; check(EOL === 1);",
    ['mocks', 'module-control'],
  ],
];

test.concurrent.each(USES)('a file that uses %s loads no other part', async (_, text, parts) => {
  const project = new Project({ 'a.test.ts': HEAD + text, 'spy.cjs': SPY }, { links: ['fast-check'] });
  const report = await project.report([], { env: { NODE_OPTIONS: '--require ./spy.cjs' } });
  const loaded = existsSync(project.path('loaded')) ? project.read('loaded').trim().split(' ') : [];
  check(report.ok, report.problems);
  check(equal(loaded.sort(), parts));
});

test('what every worker loads has none of the code of those parts', () => {
  const folder = join(REPOSITORY, 'dist/bin');
  const files = readdirSync(folder).filter((name) => /^worker\..*cjs$/.test(name));
  const code = files.map((name) => readFileSync(join(folder, name), 'utf8')).join('');
  const strays = /dist\/runner\/worker\/((fixtures|properties|mocks)\/(?!load)|engine\/overlap|modules\/control).*/g;
  check(files.length > 0);
  check(code.match(strays) === null);
});

test('they load under plain node too, wherever the test has gone and whatever it has stubbed', async () => {
  const project = new Project(
    {
      'a.test.js': `${HEAD} import fs from 'node:fs'; import fc from 'fast-check';
        process.chdir('node_modules'); const { readFileSync } = fs; fs.readFileSync = () => '';
        test.extend({ one: 1 }).concurrent('t', ({ one }) => {
          check(mock.fn(() => one)() === 1); fs.readFileSync = readFileSync; forAll(fc.constant(3), () => false);
        });`,
    },
    { links: ['fast-check'] },
  );
  const { stdout, status } = await project.node(['a.test.js']);
  check(status === 1 && /Counterexample: 3\s+Replay: npx everycheck a\.test\.js/.test(stdout), stdout);
  check(/1 passed, 1 failed/.test(stdout), stdout);
});
