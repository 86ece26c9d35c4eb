// Holds coverage, and the files that reporters write, to the real runners.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { figuresIn } from '../runner/coverage/run.js';
import { jestSample, vitestSample } from '../runner/coverage/sample.js';
import { installPeers, peerProject } from './support/peers.js';

const vitestAt = (version, vite) => [
  ...['vitest', '@vitest/coverage-v8', '@vitest/coverage-istanbul'].map((name) => `${name}@${version}`),
  `vite@${vite}`,
];
const VITEST_3 = vitestAt('3.2.7', '7.3.8');
const VITEST_4 = vitestAt('4.1.12', '8.4.5');
const JEST = ['jest@30.4.2', 'jest-junit@16.0.0', 'nyc@17.1.0', '@babel/preset-typescript@7.26.0'];

/** Runs the real runner and then ours, and gives what `read` finds after each. */
async function underBoth(packages, files, words, read) {
  const modules = await installPeers(packages);
  const project = peerProject(files, modules);
  const real = packages === JEST ? [join(modules, 'jest/bin/jest.js')] : [join(modules, 'vitest/vitest.mjs'), 'run'];
  await project.node([...real, ...words]);
  const theirs = read(project);
  for (const folder of ['coverage', 'out']) rmSync(project.path(folder), { recursive: true, force: true });
  await project.run(words);
  return [read(project), theirs];
}

test.each([
  ['Vitest 3, v8', VITEST_3, vitestSample(3)],
  ['Vitest 4, v8', VITEST_4, vitestSample(4)],
  ['Vitest 4, istanbul', VITEST_4, vitestSample(4, { provider: 'istanbul' })],
  ['Jest 30, babel', JEST, jestSample(30)],
  ['Jest 30, v8', JEST, jestSample(30, { coverageProvider: 'v8' })],
])('the four figures of %s', async (_, packages, files) => {
  check(equal(...(await underBoth(packages, files, ['--coverage'], figuresIn))));
});

const TESTS = {
  'a.test.js': `describe('cart', () => { test('adds <1>', () => {}); test('fails', () => { throw new Error('no'); }); });
    test.skip('later', () => {}); test.todo('never');`,
};

/** Leaves out times, and the text of a failure, whose stack differs. */
const outlineOf = (xml) => xml.replace(/ (time|timestamp)="[^"]*"/g, '').replace(/(<failure[^>]*>)[^<]*/g, '$1');

function countsOf(json) {
  const { testResults, ...rest } = JSON.parse(json);
  const tests = testResults.flatMap(({ assertionResults }) => assertionResults);
  return [
    Object.entries(rest).filter(([key]) => /^num|^success/.test(key)),
    testResults.map(({ name, status }) => [name, status]),
    tests.map(({ ancestorTitles, fullName, status, title }) => [ancestorTitles, fullName, status, title]),
  ];
}

const readReports = (project) => [outlineOf(project.read('out/junit.xml')), countsOf(project.read('out/report.json'))];

test("Vitest's junit and json", async () => {
  const options = {
    globals: true,
    reporters: ['junit', 'json'],
    outputFile: { junit: 'out/junit.xml', json: 'out/report.json' },
  };
  const files = {
    'package.json': { type: 'module', devDependencies: { vitest: '^4.0.0' } },
    'vitest.config.js': `export default ${JSON.stringify({ test: options })};`,
    ...TESTS,
  };
  check(equal(...(await underBoth(VITEST_4, files, [], readReports))));
});

test("jest-junit and Jest's --json", async () => {
  const jest = { reporters: [['jest-junit', { outputFile: 'out/junit.xml' }]] };
  const files = { 'package.json': { devDependencies: { jest: '^30.0.0' }, jest }, ...TESTS };
  check(equal(...(await underBoth(JEST, files, ['--json', '--outputFile=out/report.json'], readReports))));
});

test('nyc around the command has the figures that it has around plain Node', async () => {
  const modules = await installPeers(JEST);
  const project = peerProject(
    {
      'package.json': {},
      'next.js': 'exports.next = (x = 0) => {\n  if (x > 5) x = 5;\n  return x + 1;\n};\n',
      'a.test.js': "require('./next').next(1);",
    },
    modules,
  );
  const figuresOf = async (script) => {
    await project.node([join(modules, 'nyc/bin/nyc.js'), '--reporter=json-summary', process.execPath, script]);
    return figuresIn(project);
  };
  check((await figuresOf('node_modules/everycheck/dist/bin/everycheck.cjs')) === (await figuresOf('a.test.js')));
});
