import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { Project, REPOSITORY } from '../../support/project.js';

const HEAD = "import { check, forAll, mock, mockModule, snapshot, test } from 'everycheck/test';";
const SPY = String.raw`const Module = require('node:module'); const { _load } = Module;
  Module._load = function (name, ...rest) {
    const part = /bin[\\/]([\w-]+)\.cjs$/.exec(name)?.[1];
    if (part && !/^(worker|compiler)$/.test(part) && /test.ts$/.test(process.argv[1])) require('node:fs').appendFileSync(process.argv[1] + '.loaded', part + ' ');
    return _load.call(this, name, ...rest);
  };`;

const USES = [
  ['nothing', "test('t', () => { check(true); });", []],
  ['a snapshot', "test('t', () => { check(snapshot.inline(1, `1`)); });", ['snapshots', 'vitest-format']],
  ['a fixture', "test.extend({ one: 1 })('t', ({ one }) => { check(one === 1); });", ['fixtures']],
  ['overlap', "test.concurrent('t', () => { check(true); });", ['overlap']],
  ['a property', "import fc from 'fast-check'; test('t', () => forAll(fc.nat(), (n) => n >= 0));", ['properties']],
  ['a mock', "test('t', () => { check(mock.fn(() => 1)() === 1); });", ['mock-tracker', 'mocks']],
  [
    'a mocked module',
    "mockModule('node:os', () => ({ EOL: 1 })); import { EOL } from 'node:os'; check(EOL === 1);",
    ['mocks', 'module-control'],
  ],
];

test('a file loads only the parts that it uses', async () => {
  const files = Object.fromEntries(USES.map(([name, text]) => [`${name}.test.ts`, HEAD + text]));
  const project = new Project({ ...files, 'spy.cjs': SPY }, { links: ['fast-check'] });
  const report = await project.report(['--isolate=process'], { env: { NODE_OPTIONS: '--require ./spy.cjs' } });
  check(report.ok, report.problems);
  for (const [name, , parts] of USES) {
    const log = `${name}.test.ts.loaded`;
    check(equal(existsSync(project.path(log)) ? project.read(log).trim().split(' ').sort() : [], parts), name);
  }
});

test('what every worker loads has none of the code of those parts', () => {
  const folder = join(REPOSITORY, 'dist/bin');
  const files = readdirSync(folder).filter((name) => /^worker\..*cjs$/.test(name));
  const code = files.map((name) => readFileSync(join(folder, name), 'utf8')).join('');
  const strays =
    /dist\/runner\/(engine\/((fixtures|properties|mocks)\/(?!load)|overlap)|hosts\/node\/modules\/control).*/g;
  check(code.includes('dist/runner/engine/fixtures/load.js'));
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
