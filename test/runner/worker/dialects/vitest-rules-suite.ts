// A second suite for Vitest 1 to 5, on the rules of running. As in the first, a test's title gives its verdict.
// Where that depends on the version, `failsIf` begins the title with "fails" or "passes".

const IMPORTS = `import * as vitest from 'vitest';
const { afterAll, afterEach, aroundAll, aroundEach, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } = vitest;
const failsIf = (condition, title) => (condition ? 'fails: ' : 'passes: ') + title;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));`;

const HOOKS = `
const log = [];
const logged = () => log.splice(0);
describe('a hook that throws', () => {
  beforeEach(() => () => void log.push('undone'));
  describe('inside', () => {
    beforeEach(() => { throw new Error('no'); });
    afterEach(() => void log.push('after'));
    test('fails before it starts', () => void log.push('ran'));
  });
});
test('only Vitest 5 undoes the hooks before it', () => expect(logged()).toEqual(MAJOR < 5 ? ['after'] : ['after', 'undone']));
describe('an afterEach that throws', () => {
  afterEach(() => void log.push('outer'));
  describe('inside', () => {
    afterEach(() => { throw new Error('no'); });
    test('fails after it has ended', () => onTestFinished(() => void log.push('finished')));
  });
});
test('stops the others, and not the handlers', () => expect(logged()).toEqual(['finished']));
describe('two hooks', () => {
  beforeEach(async () => { await sleep(1); log.push('slow'); });
  beforeEach(() => void log.push('quick'));
  test('start together in Vitest 1', () => expect(logged()).toEqual(MAJOR < 2 ? ['quick', 'slow'] : ['slow', 'quick']));
});
describe('the result', () => {
  afterEach(({ task }) => void log.push(task.result.state, task.result.errors?.length));
  test('of a pass', () => {});
  test('fails with one error', () => { throw new Error('no'); });
});
test('is shown to a hook', () => expect(logged()).toEqual(['pass', undefined, 'fail', 1]));
describe('a hook that sets the state', () => {
  afterEach(({ task }) => { task.result.state = 'fail'; });
  test('fails its test', () => {});
});
if (MAJOR >= 2) describe('a skip', () => {
  afterEach(() => { throw new Error('no'); });
  test('skips whatever comes after', ({ skip }) => skip());
});
if (MAJOR >= 2) test('fails by the limit of a handler', () => onTestFinished(() => sleep(300), 5));
test('process.exit only throws', () => expect(() => process.exit(3)).toThrow(/process.exit.*3/));
test(failsIf(MAJOR < 2, 'process.chdir'), () => process.chdir('.'));
test('the console does not write to process.stdout', () => {
  const write = vi.spyOn(process.stdout, 'write');
  console.log('seen by the report alone');
  expect(write.mock.calls).toEqual([]);
  write.mockRestore();
});
`;

const RETRIES = `
const counter = () => { let count = 0; return () => ++count; };
describe('a group', { fails: true }, () => test('fails by passing', () => {}));
test.fails('may time out', () => sleep(300), 5);
const [retried, repeated, conditioned, spared] = [counter(), counter(), counter(), counter()];
test.fails(failsIf(MAJOR < 5, 'an expected failure is tried again'), { retry: 1 }, () => expect(retried()).toBe(2));
test('is repeated', { repeats: 2 }, () => void repeated());
test('three times', () => expect(repeated()).toBe(4));
const withList = test.extend({ list: async ({}, use) => { await use([]); } });
withList('with new fixtures', { repeats: 1 }, ({ list }) => expect(list.push(1)).toBe(1));
if (MAJOR >= 4) {
  test('is tried again on a condition', { retry: { count: 1, condition: /busy/ } }, () => { if (conditioned() < 2) throw new Error('busy'); });
  test('fails on another', { retry: { count: 1, condition: /busy/ } }, () => { if (spared() < 2) throw new Error('lost'); });
}
test(failsIf(MAJOR >= 3, 'a test that blocks past its limit'), () => { for (const end = Date.now() + 20; Date.now() < end; ); }, 5);
describe('setConfig', () => {
  vi.setConfig({ testTimeout: 5 });
  test('fails the tests after it', () => sleep(300));
  vi.resetConfig();
});
`;

const FIXTURES = `
const log = [];
const extended = test.extend({
  store: async ({}, use) => { log.push('open'); await use('store'); log.push('close'); },
  slow: async ({}, use) => { await sleep(300); await use(1); },
  broken: async ({}, use) => { await use(1); throw new Error('no'); },
});
describe('a fixture', () => {
  beforeEach(() => () => void log.push('undo'));
  extended('is torn down last', ({ store }) => void log.push(store));
});
test('after what a hook returned', () => expect(log.splice(0)).toEqual(['open', 'store', 'undo', 'close']));
extended('fails by the time of its fixture', ({ slow }) => {}, 5);
extended('fails by its teardown', ({ broken }) => {});
extended('fails for a context that is not taken apart', (context) => void context);
if (MAJOR >= 4) {
  const built = test
    .extend('port', { scope: 'worker' }, ({}, { onCleanup }) => { log.push('listen'); onCleanup(() => log.push('stop')); return 80; })
    .extend('host', 'here')
    .extend('url', ({ host, port }) => host + ':' + port);
  describe('a builder', () => {
    built.beforeAll(({ port }) => void log.push(port));
    built('returns its value', ({ url }) => expect(url).toBe('here:80'));
    describe('below an override', () => {
      built.override({ host: 'there' });
      built('takes the other', ({ url }) => expect([url, log.splice(0)]).toEqual(['there:80', ['listen', 80]]));
    });
  });
  describe('wrapped', () => {
    aroundAll(async (run) => { log.push('all'); await run(); log.push('all done'); });
    aroundEach(async (run, { store }) => { log.push('each'); await run(); log.push('each done'); });
    beforeAll(() => void log.push('before all'));
    afterEach(() => void log.push('after'));
    extended('inside', () => {});
  });
  test('in order', () => expect(log.splice(0)).toEqual(['all', 'before all', 'open', 'each', 'after', 'each done', 'close', 'all done']));
  describe('a wrapper', () => { aroundEach(async () => {}); test('fails if it does not call the test', () => {}); });
  describe('another', () => { aroundEach((run) => run(), 50); test('is not timed with the test', () => sleep(100)); });
}
`;

const CHOOSING = `
describe.only('a group', () => {
  test.only('has the focus', () => {});
  test((MAJOR < 4 ? 'passes' : 'skips') + ' beside it', () => {});
});
test('skips outside it', () => {});
`;

const ORDER = `
const order = [];
describe.shuffle('shuffled', () => { for (const n of [1, 2, 3, 4, 5]) test('number ' + n, () => void order.push(n)); });
test('by the seed', () => expect(order).toEqual([4, 2, 1, 3, 5]));
test('skips by the pattern, since it is unwanted', () => {});
if (MAJOR >= 4) {
  test('fails by the limit of its tag', { tags: ['hasty'] }, () => sleep(300));
  test('has its own', { tags: 'hasty', timeout: 5000 }, ({ task }) => expect([task.tags, task.timeout]).toEqual([['hasty'], 5000]));
}
`;

const VERSIONS = `
const titles = [];
const titled = (row, template) => describe.each([row])(template, () => test('has a title', ({ task }) => void titles.push(task.suite.name)));
titled({ id: 'a1' }, 'field $id');
titled([{ a: [1] }, 1.5], 'object %o %f');
titled(['x'], 'row %# %s');
test('as that version prints them', () =>
  expect(titles).toEqual([MAJOR < 5 ? "field 'a1'" : 'field a1', 'object { a: [ 1 ] } 1.5', 'row 0 x']));
test(failsIf(MAJOR >= 5, 'resolves that is not awaited'), () => { expect(Promise.resolve(1)).resolves.toBe(1); });
test(failsIf(MAJOR >= 2 && MAJOR < 5, 'toThrow of no text'), () => expect(() => { throw new Error('x'); }).toThrow(''));
test('a second useFakeTimers', () => {
  vi.useFakeTimers();
  setTimeout(() => {}, 1);
  expect(vi.useFakeTimers().getTimerCount()).toBe(MAJOR < 4 ? 1 : 0);
  vi.useRealTimers();
});
if (MAJOR >= 2) test(failsIf(MAJOR < 3 || MAJOR > 4, 'a poll that is late'), () => expect.poll(() => sleep(100), { timeout: 5 }).toBe(undefined));
if (MAJOR >= 5) test('vi.when', async () => {
  const price = vi.fn(() => 0);
  const rule = vi.when(price).calledWith('tea').thenReturn(3).thenReturnOnce(1).calledWith(expect.any(Number)).thenReject('no');
  expect([price('tea'), price('tea'), price('pie')]).toEqual([1, 3, 0]);
  expect(rule).not.toHaveBeenExhausted();
  await expect(price(1)).rejects.toBe('no');
  expect(rule).toHaveBeenExhausted();
});
describe('', () => test('a snapshot below no title', () => expect(1).toMatchSnapshot()));
test('a repeated snapshot', { repeats: MAJOR < 3 ? 0 : 1 }, () => expect(2).toMatchSnapshot());
`;

const STORED = `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html

exports[\`a repeated snapshot 1\`] = \`2\`;

exports[\`a snapshot below no title 1\`] = \`1\`;
`;

const MODULES = `import { expect, test, vi } from 'vitest';
import { Api, api } from './lib/api';
import { fromInlined } from 'inlined';
import terms from './lib/terms.txt';
import { Child } from './lib/fields';
vi.mock('./lib/api');
vi.mock('./lib/steps/pay', () => ({ name: 'mocked' }));
test('an automocked instance keeps its class', () => expect([api.constructor, api.load()]).toEqual([Api, undefined]));
test('a glob gives mocks', async () => expect((await import.meta.glob('./lib/steps/p*')['./lib/steps/pay.ts']()).name).toBe('mocked'));
test('an eager glob may await', () => expect(import.meta.glob('./lib/steps/w*', { eager: true, import: 'name' })).toEqual({ './lib/steps/wait.ts': 'wait' }));
test('an inlined package has aliases and no need of extensions', () => expect(fromInlined).toEqual(['aliased', 'beside']));
test('fails on a package that imports a style sheet', async () => void (await import('styled')));
test('fails on the paths of tsconfig.json', async () => { const path = '~/aliased.ts'; await import(path); });
test('require knows no alias', () => expect(() => require('@/plain.cjs')).toThrow('Cannot find module'));
test('text is an asset', () => expect(terms).toBe('/lib/terms.txt'));
test('a field that is only declared', () => expect(new Child().name).toBe('set'));
test('a define may be of import.meta', () => expect(import.meta.side).toBe('server'));
`;

export function rulesSuiteFor(major: number) {
  return {
    'package.json': { type: 'module', devDependencies: { vitest: `^${major}.0.0` } },
    'tsconfig.json': { compilerOptions: { paths: { '~/*': ['./lib/*'] } } },
    'vitest.config.js': `export default {
      define: { MAJOR: ${major}, 'import.meta.side': '"server"' },
      resolve: { alias: { '@': new URL('./lib', import.meta.url).pathname.replace(/^\\/(?=\\w:)/, '') } },
      test: {
        allowOnly: true, sequence: { seed: 7 }, testNamePattern: /^(?!.*unwanted)/, tags: [{ name: 'hasty', timeout: 5 }],
        server: { deps: { inline: ['inlined'] } },
      },
    };`,
    'hooks.spec.js': IMPORTS + HOOKS,
    'retries.spec.js': IMPORTS + RETRIES,
    'fixtures.spec.js': IMPORTS + FIXTURES,
    'choosing.spec.js': IMPORTS + CHOOSING,
    'order.spec.js': IMPORTS + ORDER,
    'versions.spec.js': IMPORTS + VERSIONS,
    'modules.spec.js': MODULES,
    '__snapshots__/versions.spec.js.snap': STORED,
    'lib/api.ts': 'export class Api { load() { return 1; } } export const api = new Api();',
    'lib/aliased.ts': "export default 'aliased';",
    'lib/plain.cjs': '',
    'lib/fields.ts': `class Base { name: string; constructor() { this.name = 'set'; } }
      export class Child extends Base { name!: string; }`,
    'lib/steps/pay.ts': "export const name = 'pay';",
    'lib/steps/wait.ts': "export const name = await Promise.resolve('wait');",
    'lib/terms.txt': 'text',
    'node_modules/inlined/package.json': { type: 'module', main: 'index.js' },
    'node_modules/inlined/index.js':
      "import a from '@/aliased'; import b from './beside'; export const fromInlined = [a, b];",
    'node_modules/inlined/beside.js': "export default 'beside';",
    'node_modules/styled/package.json': { type: 'module', main: 'index.js' },
    'node_modules/styled/index.js': "import './look.css';",
    'node_modules/styled/look.css': '',
  };
}
