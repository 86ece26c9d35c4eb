// The reader of Vitest's configuration, in this process.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { relative } from 'node:path';
import { check, equal, rejects, test, throws } from 'everycheck/test';
import { keysOf } from '../../../dist/runner/dialects/common/config/keys.js';
import { COMMAND_LINE } from '../../../dist/runner/dialects/vitest/config/command-line.js';
import {
  keysHandedOn,
  reviewTestOptions,
  TEST_KEYS,
  VITE_KEYS,
} from '../../../dist/runner/dialects/vitest/config/keys.js';
import { readVitest } from '../../../dist/runner/dialects/vitest/config/read.js';
import { releaseOf } from '../../../dist/runner/dialects/vitest/config/release.js';
import { decode } from '../../../dist/runner/dialects/vitest/patterns.js';
import { parseTagsFilter } from '../../../dist/runner/dialects/vitest/tags.js';
import { Project } from '../../support/project.js';

const nested = (path, value) => path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value);
const configured = (value) => ({ 'vitest.config.js': `export default ${value};` });

function projectOf(files, { version = '^4.1.0', script } = {}) {
  const manifest = { type: 'module', devDependencies: { vitest: version }, scripts: { test: script } };
  return new Project({ 'package.json': manifest, ...files });
}

/** `files` are the test files, counted from `folder`. */
async function read({ root }, folder = root) {
  const settings = { root: folder, workingFolder: folder, isTop: true, operands: [], flags: {}, stored: {} };
  const describe = (imported) => ({
    ...imported,
    config: decode(imported.options.config),
    files: imported.testsIn(folder).map((file) => relative(folder, file).replaceAll('\\', '/')),
  });
  const whole = await readVitest(settings);
  const projects = whole.projects?.map(({ name, imported }) => [name, describe(imported)]);
  return { ...describe(whole), projects: projects && Object.fromEntries(projects) };
}

test('every key has one place in its table, and each place does what it says', () => {
  for (const keys of [keysOf(TEST_KEYS), keysOf(VITE_KEYS)]) check(new Set(keys).size === keys.length);
  for (const key of keysOf(TEST_KEYS)) {
    const review = (value) => () => reviewTestOptions(nested(key, value));
    const isOnByDefault = /injectCjsGlobals|viteModuleRunner/.test(key);
    if (key in TEST_KEYS.refused) check(throws(review(!isOnByDefault), new RegExp(`"${key}" is not supported`)), key);
    check(equal(review(key in TEST_KEYS.refused ? isOnByDefault : true)(), []), key);
  }
  for (const key of keysOf(VITE_KEYS)) {
    const works = ['resolving', 'compiling', 'styles'];
    const wanted = works.filter((work) => VITE_KEYS.handedOn[work].includes(key));
    check(
      equal(
        works.filter((work) => keysHandedOn(nested(key, true), work).length > 0),
        wanted,
      ),
      key,
    );
  }
  check(equal(keysHandedOn({ resolve: { unheardOf: 1 } }, 'resolving'), ['resolve.unheardOf']));
  check(/"sequence.hoks" is no option.*sequence.hooks/.test(reviewTestOptions({ sequence: { hoks: 'list' } })[0]));
});

test('every flag sets a key of the table', () => {
  const keys = keysOf(TEST_KEYS).map((key) => key.split('.')[0]);
  check(
    equal(
      Object.keys(COMMAND_LINE.flags).filter((flag) => !keys.includes(flag.split('.')[0])),
      [],
    ),
  );
});

test('a configuration may be an async function that imports its runner', async () => {
  const { files, flags, sources } = await read(
    projectOf({
      'vite.config.ts': `import { defineConfig, mergeConfig } from 'vite';
        import react from '@vitejs/plugin-react';
        import base from './base';
        export default defineConfig(async ({ mode }) =>
          mergeConfig(base, { plugins: [react()], test: { root: 'app', include: [mode + '/*.js', '../beside.js'] } }));`,
      'base.ts': `import { defineConfig } from 'vitest/config';
        export default defineConfig({ test: { retry: 1, testTimeout: 20, exclude: ['**/old.js', '!**/none.js'] } });`,
      'app/test/a.js': '',
      'app/test/old.js': '',
      'app/other.spec.js': '',
      'beside.js': '',
    }),
  );
  check(equal(files, ['app/test/a.js', 'beside.js']));
  check(flags.retries === 1 && flags.timeout === 20 && sources.length === 2);
});

test.each([
  ['\nnull.broken', /vitest\.config\.js:2: .*broken/],
  ["{ test: { setupFiles: 'gone.js' } }", /"setupFiles" names gone\.js/],
  ["{ test: { pool: './own.js' } }", /"pool" is a custom pool/],
  ["{ test: { workspace: ['a'] } }", /no option "workspace"/],
  ["{ test: { projects: ['gone'] } }", /names gone, which is not there/],
  ["{ test: { projects: ['*.json'] } }", /package\.json must be named like/],
  ["{ test: { projects: [{ test: { name: 'a' } }, { test: { name: 'a' } }] } }", /named "a"/],
  ["{ test: { tags: [{ name: 'a b' }] } }", /cannot be the name of a tag/],
  ['{ test: { fakeTimers: { now() {} } } }', /"fakeTimers.now" is a function/],
  ["{ test: { typecheck: { enabled: true, include: ['*.js'] } } }", /"typecheck" needs a tsconfig/],
  ["{ plugins: [{ name: 'own', transform() {} }] }", /plugin own needs Vite/],
  ["{ resolve: { dedupe: ['react'] } }", /"resolve.dedupe" needs Vite/],
])('the configuration %j is refused by name', async (value, message) => {
  check(await rejects(read(projectOf(configured(value))), message));
});

test("the script's flags lie over the configuration, and only some reach its projects", async () => {
  const files = {
    ...configured(`({ mode }) => ({ test: { env: { SEEN: mode }, hookTimeout: 1, projects: [
      { test: { name: 'unit', hookTimeout: 2 } }, { test: { name: 'slow' } }] } })`),
    'cart/a.spec.js': '',
    'other/b.spec.js': '',
  };
  const script = "vitest run cart --mode staging --retry.count=2 --hookTimeout 3 --project '!slow' --no-allowOnly";
  const { config, projects } = await read(projectOf(files, { script }));
  check(config.hookTimeout === 3 && equal(Object.keys(projects), ['unit']));
  const { unit } = projects;
  check(equal([unit.files, unit.config.hookTimeout, unit.flags.retries], [['cart/a.spec.js'], 2, 2]));
  check(unit.env.SEEN === 'staging' && unit.flags['allow-only'] === false);
});

test.each([
  ['^4.1.0', { inline: [0, 'list'], app: [0, 'list'] }],
  ['^5.0.0', { inline: [1, 'list'], 'app (inner)': [0, 'stack'] }],
])('in Vitest %s, projects inherit and nest as they do there', async (version, wanted) => {
  const files = {
    ...configured(
      "{ test: { setupFiles: 'up.js', sequence: { hooks: 'list' }, projects: [{ test: { name: 'inline' } }, 'app'] } }",
    ),
    'up.js': '',
    'app/vitest.config.js':
      "export default { test: { sequence: { hooks: 'stack' }, projects: [{ test: { name: 'inner' } }] } };",
  };
  const { projects } = await read(projectOf(files, { version }));
  const seen = Object.entries(projects).map(([name, own]) => [
    name,
    [own.flags.import.length, own.config.sequence.hooks],
  ]);
  check(equal(Object.fromEntries(seen), wanted));
});

test.each([
  ['^4.1.0', 7],
  ['^5.0.0', undefined],
])('Vitest %s and a configuration in the folder above', async (version, timeout) => {
  const inner = { 'cart/package.json': { devDependencies: { vitest: version } } };
  const project = projectOf({ ...configured('{ test: { testTimeout: 7 } }'), ...inner });
  check((await read(project, project.path('cart'))).flags.timeout === timeout);
});

test('the usual configuration stands in only if all that the script names are missing', async () => {
  const files = { ...configured('{ test: { testTimeout: 7 } }'), 'here.js': 'export default {};' };
  const { flags, notes } = await read(projectOf(files, { script: 'vitest -c a.js && vitest -c b.js' }));
  check(flags.timeout === 7 && /names a\.js and b\.js, which cannot be found/.test(notes[0]));
  check(await rejects(read(projectOf(files, { script: 'vitest -c a.js && vitest -c here.js' })), /names a\.js/));
  check(await rejects(read(projectOf({}, { script: 'vitest -c a.js' })), /no configuration file/));
});

test("a sequencer gives the files' order", async () => {
  const value = '{ test: { sequence: { sequencer: class { sort(files) { return files.toReversed(); } } } } }';
  const { files, keepsOrder } = await read(projectOf({ ...configured(value), 'a.spec.js': '', 'b.spec.js': '' }));
  check(equal(files, ['b.spec.js', 'a.spec.js']) && keepsOrder);
});

test.each([
  ['~4.0.3', undefined, [4, 0]],
  ['^4.0.3', '4.0.18', [4, 0]],
  ['^3.0.0', '4.0.18', [3, 99]],
  ['catalog:', '2.1.9', [2, 1]],
  ['latest', undefined, [5, 99]],
])('with %s asked for and %s installed, the release is %j', (version, installed, wanted) => {
  const files = installed ? { 'node_modules/vitest/package.json': { version: installed } } : {};
  const release = releaseOf(projectOf(files, { version }).root);
  check(equal([release.version, release.minor], wanted));
});

test('a cached configuration with one wrong byte is compiled again', async () => {
  const project = projectOf(configured('{ test: { testTimeout: 1234 } }'));
  await read(project);
  const folder = 'node_modules/.cache/everycheck/configuration';
  const entry = project.path(`${folder}/${readdirSync(project.path(folder))[0]}`);
  const text = readFileSync(entry, 'utf8');
  writeFileSync(entry, text.replace(/1234(?!.*1234)/s, '1235'));
  check((await read(project)).flags.timeout === 1234);
  check(readFileSync(entry, 'utf8') === text);
});

test('a filter of tags means what the same expression does in JavaScript', () => {
  const defined = ['a', 'b', 'unit/c'].map((name) => ({ name }));
  const meanings = {
    'a || b && unit/c': (a, b, c) => a || (b && c),
    '(a or b) AND not unit/*': (a, b, c) => (a || b) && !c,
    '!!a&&!(b||unit/c)': (a, b, c) => a && !(b || c),
  };
  for (const [text, meaning] of Object.entries(meanings)) {
    for (let bits = 0; bits < 8; bits++) {
      const has = [1, 2, 4].map((bit) => (bits & bit) > 0);
      const tags = defined.filter((_, index) => has[index]).map(({ name }) => name);
      check(parseTagsFilter([text], defined)(tags) === meaning(...has), text);
    }
  }
  for (const text of ['a b', '(a', 'a &&', 'a & b']) check(throws(() => parseTagsFilter([text], defined), /Invalid/));
  check(throws(() => parseTagsFilter(['d'], defined), /"d" is not defined/));
});
