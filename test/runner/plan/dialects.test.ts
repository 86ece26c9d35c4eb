// Whose rules judge a file, and which configuration loads it.
import { check, equal, rejects, test } from 'everycheck/test';
import { GLOBALS, NODE, OURS, planOf, VITEST } from './support.js';

const JEST = { 'package.json': { jest: {} } };
const WITH_VITEST = { 'package.json': { devDependencies: { vitest: '^4' } } };

test('without any configuration, a file has the dialect of what it imports', async () => {
  const plan = await planOf({
    'own.test.js': OURS,
    'program.test.js': '',
    'node.test.cjs': "require('node:test')('t', () => {});",
    'mocha.test.js': "import { it } from 'mocha';",
    'vitest.test.js': VITEST,
    'jest.test.js': "import { test } from '@jest/globals';",
    'fixtures.js': "export { test } from 'vitest';",
    'through.test.js': "import { test } from './fixtures.js';",
    'both.test.js': `${VITEST} import { check } from 'everycheck/test';`,
    'mocks.test.js': `${OURS} import { mock } from 'node:test';`,
    'quotes.test.js': `${OURS} const names = ['vitest', "node:test"]; // from 'mocha'`,
    'types.test.ts': `${OURS} import type { Mock } from 'vitest';`,
    'broken.test.js': `${VITEST} {`,
  });
  check(
    equal(plan.dialects, {
      'own.test.js': 'none/',
      'program.test.js': 'none/',
      'node.test.cjs': 'node-test/',
      'mocha.test.js': 'mocha/',
      'vitest.test.js': 'vitest/vitest',
      'jest.test.js': 'jest/jest',
      'through.test.js': 'vitest/vitest',
      'both.test.js': 'vitest/vitest',
      'mocks.test.js': 'none/',
      'quotes.test.js': 'none/',
      'types.test.ts': 'none/',
      'broken.test.js': 'vitest/vitest',
    }),
  );
  check(equal(plan.read.toSorted(), ['jest', 'vitest']));
  check(plan.reasons['own.test.js'] === 'it imports everycheck/test');
  check(plan.reasons['program.test.js'] === 'it has the name of a test, and imports no other runner');
  check(plan.files.every(({ project, cwd, environment }) => project === null && cwd === '.' && environment === 'node'));
});

test('a configuration contributes its files, and lends its loading to our own', async () => {
  const plan = await planOf(
    {
      ...JEST,
      '__tests__/sum.js': GLOBALS,
      '__tests__/own.js': OURS,
      '__tests__/helped.js': `import './own.js'; ${GLOBALS}`,
      '__tests__/mock.js': `import { mock } from 'node:test'; ${GLOBALS}`,
      '__tests__/node.js': NODE,
      '__tests__/vitest.js': VITEST,
      'own.test.js': OURS,
      'other.test.js': GLOBALS,
      'ignored/own.test.js': OURS,
      'ignored/node.test.js': NODE,
      'ignored/jest.test.js': GLOBALS,
    },
    { configs: { jest: { takes: /__tests__/, ignores: /^ignored/, notes: ['a remark'] } } },
  );
  check(
    equal(plan.dialects, {
      '__tests__/sum.js': 'jest/jest',
      '__tests__/own.js': 'none/jest',
      '__tests__/helped.js': 'jest/jest',
      '__tests__/mock.js': 'jest/jest',
      '__tests__/node.js': 'node-test/',
      '__tests__/vitest.js': 'vitest/vitest',
      'own.test.js': 'none/jest',
    }),
  );
  check(/^jest would run it, by .*package\.json/.test(plan.reasons['__tests__/sum.js']));
  check(plan.notes.includes('running as jest would, by its defaults') && plan.notes.includes('a remark'));
  check(plan.note.includes('not run, since jest would not run them: ignored/own.test.js, other.test.js. '));
});

test('a mere dependency loads only the files that need it', async () => {
  const files = {
    'own.test.js': OURS,
    'checks.test.js': `import { check } from 'everycheck/test'; ${GLOBALS}`,
    'program.test.js': "import { check } from 'everycheck';",
    'globals.test.js': GLOBALS,
  };
  const jest = await planOf({ ...files, 'package.json': { devDependencies: { jest: '^30' } } });
  check(equal(Object.values(jest.dialects), ['none/jest', 'jest/jest', 'none/', 'jest/jest']));
  const vitest = await planOf({ ...files, ...WITH_VITEST }, { configs: { vitest: { needsImport: true } } });
  check(equal(Object.values(vitest.dialects), ['none/vitest', 'vitest/vitest', 'none/', 'none/']));
  const mocha = await planOf(
    { ...files, 'package.json': { devDependencies: { mocha: '^11' } }, 'out.test.js': GLOBALS },
    { configs: { mocha: { takes: /^test\//, ignores: /^out/ } } },
  );
  check(mocha.dialects['globals.test.js'] === 'mocha/mocha' && !mocha.names.includes('out.test.js'));
});

test('several configurations each run their own files', async () => {
  const plan = await planOf(
    {
      'package.json': { jest: {}, devDependencies: { mocha: '^11' } },
      'vitest.config.js': '',
      'globals.test.js': GLOBALS,
      'vitest.test.js': VITEST,
      'e2e/vitest.test.js': VITEST,
      'e2e/only.spec.js': VITEST,
    },
    { configs: { vitest: { needsImport: true, takes: /^\w+\.test/ } } },
  );
  check(equal(plan.read, ['vitest', 'jest']));
  check(
    equal(plan.dialects, {
      'e2e/vitest.test.js': 'jest/jest',
      'globals.test.js': 'jest/jest',
      'vitest.test.js': 'vitest/vitest',
    }),
  );
  check(plan.note.includes('since vitest would not run them: e2e/only.spec.js'));
});

test('the test script names the main runner', async () => {
  const files = { 'package.json': { jest: {}, scripts: { test: 'mocha' } }, 'a.test.js': GLOBALS };
  check(equal((await planOf(files)).dialects, { 'a.test.js': 'mocha/mocha' }));
});

test('--dialect, --config and --globals choose the runner', async () => {
  const { project } = await planOf({ ...JEST, 'a.test.js': GLOBALS, 'b.test.js': VITEST });
  const readWith = async (flags, rest) => (await planOf(project, { flags, operands: ['a.test.js'], ...rest })).read;
  check(equal(await readWith({ dialect: 'mocha' }), ['mocha']));
  check(equal(await readWith({ config: 'config/vitest.unit.js' }), ['vitest']));
  check(equal(await readWith({ config: 'unit.js' }), ['jest']));
  check(equal(await readWith({}, { runnerWords: { runner: 'mocha', words: ['--exit'] } }), ['mocha', 'jest']));
  check(equal(await readWith({}, { command: 'bench' }), []));
  check(equal((await planOf(project, { flags: { dialect: 'none' } })).read, []));
  check(await rejects(readWith({ dialect: 'none', config: 'jest.js' }), /say whose with --dialect/));
  check(
    await rejects(
      readWith({ dialect: 'none' }, { runnerWords: { runner: 'jest', words: ['-x'] } }),
      /-x is a flag of jest/,
    ),
  );
  const globals = await planOf(
    { 'package.json': { devDependencies: { jest: '^30' } }, 'a.test.js': GLOBALS, 'b.test.js': OURS },
    { flags: { globals: true } },
  );
  check(equal(globals.dialects, { 'a.test.js': 'mocha/', 'b.test.js': 'none/' }));
});

test('a file that is named runs though its runner would not take it, unless operands are patterns', async () => {
  const files = { ...JEST, 'a.test.js': GLOBALS, 'source.js': '', 'cart.test.js': GLOBALS };
  const operands = ['source.js', 'cart'];
  const named = await planOf(files, { operands });
  check(equal(named.dialects, { 'cart.test.js': 'jest/jest', 'source.js': 'jest/jest' }));
  check(named.reasons['source.js'] === 'it was named, in a package of jest');
  const filtered = await planOf(files, { operands, configs: { jest: { operandsArePatterns: true } } });
  check(equal(filtered.names, ['cart.test.js']) && filtered.note.includes('source.js'));
});

test("a comment, the configuration and the flag choose a file's environment, in that order", async () => {
  const environmentOf = (file) => (file.includes('dom') ? 'happy-dom' : undefined);
  const plan = await planOf(
    {
      ...JEST,
      'a.dom.test.js': '/** @jest-environment node */',
      'b.dom.test.js': '',
      'c.test.js': '1; // @environment node',
    },
    { configs: { jest: { environmentOf, flags: { environment: 'jsdom' } } } },
  );
  check(
    equal(
      plan.files.map(({ environment }) => environment),
      ['node', 'happy-dom', 'jsdom'],
    ),
  );
  check(plan.files[0].reason.endsWith('; a comment asks for node'));
});

test('our settings win over those of the configuration, and become the options of its workers', async () => {
  const imported = {
    flags: { timeout: 7, retries: 2, jobs: 1, bail: 3 },
    env: { A: '1' },
    nodeFlags: ['--x'],
    options: { o: 1 },
    group: 2,
  };
  const files = { 'package.json': { jest: {}, everycheck: { retries: 1, failOnWarn: true } }, 'a.test.js': GLOBALS };
  const plan = await planOf(files, {
    configs: { jest: imported },
    flags: { shuffle: 5, 'test-name-pattern': 'x', repeat: 3 },
  });
  const { options, env, nodeFlags, failsOnWarning, failsOnFlaky, group, repeat } = plan.profileOf('a.test.js');
  check(options.timeout === 7 && options.retries === 1 && options.seed === 5 && options.grep === 'x');
  check(equal(options.dialect, { name: 'jest', options: { o: 1 } }));
  check(equal([env, nodeFlags, failsOnWarning, failsOnFlaky, group, repeat], [{ A: '1' }, ['--x'], true, false, 2, 3]));
  check(plan.jobs === 1 && plan.bail === 3 && plan.seed === 5 && plan.isPartial && !plan.allowsEmpty);
  check((await planOf(plan.project, { configs: { jest: imported }, flags: { jobs: 5 } })).jobs === 5);
});

test("Mocha's files share a registry, in its order, unless --jobs or --isolate is given", async () => {
  const files = { 'package.json': { mocha: {} }, 'a.test.js': GLOBALS, 'b.test.js': GLOBALS };
  const { project } = await planOf(files);
  const mocha = { sharesRegistry: true, testsIn: () => ['b', 'a'].map((name) => project.path(`${name}.test.js`)) };
  const plans = await Promise.all(
    [{}, { jobs: 2 }, { isolate: 'modules' }].map((flags) => planOf(project, { configs: { mocha }, flags })),
  );
  check(
    equal(
      plans.map(({ profiles }) => profiles[0].sharesRegistry),
      [true, false, false],
    ),
  );
  check(equal(plans[0].names, ['b.test.js', 'a.test.js']));
});

test.each([
  ["import * as all from 'everycheck/test';", 'none/'],
  ['import { describe } from "everycheck-core/test";', 'none/'],
  ["import { it, check } from 'everycheck/test';", 'none/'],
  ["import { bench } from 'everycheck/test';", 'none/'],
  ["import { testing, latest } from 'everycheck/test';", 'none/jest'],
  ["import { test } from 'everycheck/test'; {", 'none/'],
  ["import test from 'node:test';", 'node-test/'],
  ["import { suite, mock } from 'node:test';", 'node-test/'],
  ["import { mock } from 'node:test';", 'jest/jest'],
  ["import { expect } from 'vitest'; import { test } from '@jest/globals';", 'vitest/vitest'],
  ["import { mock } from 'node:test'; import { check } from 'everycheck/test';", 'none/jest'],
  ["import { test } from '@jest/globals';", 'jest/jest'],
  ["import 'mocha';", 'mocha/'],
])('where Jest is a dependency, %s gives %s', async (text, wanted) => {
  const plan = await planOf({ 'package.json': { devDependencies: { jest: '^30' } }, 'a.test.js': text });
  check(plan.dialects['a.test.js'] === wanted);
});

test('helpers are followed through folders and circles, to one that defines tests', async () => {
  const plan = await planOf({
    'a/a.test.js': "import '../index'; import 'package'; import './data.json';",
    'a/data.json': '"vitest"',
    'index.js': "import './checks.js'; import './circle.js';",
    'checks.js': "import { check } from 'everycheck/test';",
    'circle.js': "import './index.js'; import './a/last.js';",
    'a/last.js': NODE,
    'b.test.js': "import './checks.js'; import './absent.js'; import 'circle.js';",
    'c.test.js': "import { mock } from 'node:test';",
  });
  check(equal(Object.values(plan.dialects), ['node-test/', 'none/', 'node-test/']));
});

test('a reason names what decided', async () => {
  const reasonOf = async (manifest, options, text = GLOBALS) =>
    (await planOf({ 'package.json': manifest, 'a.test.js': text }, options)).reasons['a.test.js'];
  const configs = { jest: { source: 'found.js' } };
  check((await reasonOf({ scripts: { test: 'jest' } }, { configs })) === 'jest would run it, by found.js');
  check((await reasonOf({ scripts: { test: 'jest' } })) === 'jest would run it, by the test script');
  check((await reasonOf({}, { configs, flags: { dialect: 'jest' } })) === 'jest would run it, by --dialect jest');
  check((await reasonOf({}, { configs, flags: { config: 'jest.js' } })) === 'jest would run it, by --config');
  check((await reasonOf({}, { runnerWords: { runner: 'jest', words: ['-e', 'x'] } })) === 'jest would run it, by -e x');
  check((await reasonOf({}, { operands: ['*.js'] })) === 'it was named, and imports no other runner');
  check((await reasonOf({}, {}, VITEST)) === 'it imports vitest');
  const program = "import { check } from 'everycheck-core';";
  check(
    (await reasonOf(WITH_VITEST['package.json'], { configs: { vitest: { needsImport: true } } }, program)) ===
      'it imports everycheck',
  );
});

test('a configured runner outranks a dependency, and typed flags name the main one', async () => {
  const readOf = async (manifest, options) => (await planOf({ 'package.json': manifest }, options)).read;
  const devDependencies = { vitest: '^4', jest: '^30' };
  check(equal(await readOf({ devDependencies, mocha: {} }), ['mocha']));
  check(equal(await readOf({ devDependencies }), ['vitest', 'jest']));
  check(equal(await readOf({ devDependencies }, { flags: { globals: true } }), ['vitest']));
  const runnerWords = { runner: 'jest', words: ['-e'] };
  for (const manifest of [{ devDependencies }, { jest: {} }])
    check(equal(await readOf(manifest, { runnerWords }), ['jest']));
  check(equal(await readOf({ mocha: {} }, { runnerWords, flags: { config: 'x.js' } }), ['jest']));
});

test('a file that its own runner does not take runs if it is named, or if the runner is only a dependency', async () => {
  const files = {
    'out.test.js': VITEST,
    'own.test.js': OURS,
    'program.test.js': "import 'everycheck';",
    'x.spec.js': VITEST,
  };
  const configs = { vitest: { needsImport: true, ignores: /^o/ } };
  const weak = await planOf({ ...files, ...WITH_VITEST }, { configs });
  check(equal(weak.dialects, { 'own.test.js': 'none/', 'program.test.js': 'none/', 'x.spec.js': 'vitest/vitest' }));
  check(equal(weak.read, ['vitest']) && !weak.note.includes('not run'));
  const project = weak.project.write({ 'vitest.config.js': '' });
  check(equal((await planOf(project, { configs })).dialects, { 'program.test.js': 'vitest/vitest' }));
  const named = await planOf(project, { configs, operands: Object.keys(files) });
  check(equal(Object.values(named.dialects), ['vitest/vitest', 'none/vitest', 'vitest/vitest', 'vitest/vitest']));
  check((await planOf(project, { flags: { dialect: 'none' } })).dialects['x.spec.js'] === 'vitest/');
});

test("node:test's script lends nothing to our own files, and a runner with globals wins a file without imports", async () => {
  const files = {
    'package.json': { scripts: { test: 'node --test' } },
    'a.test.js': OURS,
    'b.test.js': '',
    'c.spec.js': NODE,
  };
  const configs = { 'node-test': { needsImport: true } };
  const alone = await planOf(files, { configs });
  check(equal(alone.dialects, { 'a.test.js': 'none/', 'b.test.js': 'node-test/node-test' }));
  const both = await planOf(alone.project.write({ 'jest.config.js': '' }), { configs });
  check(equal(both.dialects, { 'a.test.js': 'none/jest', 'b.test.js': 'jest/jest' }));
});
