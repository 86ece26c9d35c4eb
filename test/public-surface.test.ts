// What is released stays. A name may be added to these lists, and never taken from them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as served from 'everycheck/test';
import { check, equal, test } from 'everycheck/test';
import { Project, REPOSITORY } from './support/project.js';

const EXPORTS = {
  everycheck:
    'CheckError DEBUG anything assert check close createChecker ensure equal errorStop having optval rejects throws',
  'everycheck/test':
    'afterAll afterEach anything assert beforeAll beforeEach bench check close describe ensure equal eventually exits forAll having it knownIssue level mock mockModule rejects sameType skip snapshot test throws warns',
  'everycheck/browser': 'page',
  'everycheck/node': 'createRunner',
  'everycheck/stats': 'corr cov kurtosis mean median moment reshape skewness std var variance',
  'everycheck/plugin': 'esbuild rolldown rollup vite webpack',
  // Debug builds that users have shipped import these.
  'everycheck/internal/explain': 'explain follow reportBare state',
};

const FLAGS = {
  '': 'grep exclude project level failed changed shard shuffle seed list allow-only allow-empty jobs isolate share environment timeout retries bail release import global-setup dialect globals update watch no-cache inspect-brk reporter verbose quiet fail-on-warn coverage coverage-include coverage-exclude coverage-min on-start on-done id related incremental cache-dir plan typecheck strict cwd repeat fail-on-flaky diagnose no-capture compare browser-path headed',
  bench:
    'grep exclude level list allow-only allow-empty share environment timeout bail release import global-setup no-cache inspect-brk reporter verbose quiet fail-on-warn on-start on-done save compare threshold no-capture',
  merge: 'allow-empty dialect reporter verbose quiet coverage coverage-min on-done min-score',
  run: 'release',
  build: 'release out-dir in-place',
};

const project = new Project({});

test.each(Object.entries(EXPORTS))('%s has its exports', async (entry, names) => {
  const { stdout } = await project.node([
    '-e',
    `import('${entry}').then((all) => console.log(Object.keys(all).join(' ')))`,
  ]);
  check(stdout.split('\n')[0] === names);
});

test('a worker serves the same names', () => {
  check(Object.keys(served).join(' ') === EXPORTS['everycheck/test']);
});

test.each(Object.entries(FLAGS))('everycheck %s has its flags, and the manual has them too', async (command, names) => {
  const { stdout } = await project.run([command, '--help'].filter(Boolean));
  const listed = [...stdout.matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm)].map((match) => match[1]);
  check(equal(listed.sort(), [...names.split(' '), 'help', 'version'].sort()));
  const manual = ['command-line', 'release-builds', 'benchmarks', 'coverage', 'mutation', 'browser']
    .map((page) => readFileSync(join(REPOSITORY, `docs/${page}.md`), 'utf8'))
    .join();
  for (const name of listed) check(manual.includes(`--${name}`));
});

test('the types narrow, and follow from the arguments', async () => {
  const typed = new Project(
    {
      'tsconfig.json': {
        compilerOptions: {
          strict: true,
          noEmit: true,
          module: 'nodenext',
          types: [],
        },
      },
      'uses.ts': `import { assert, check } from 'everycheck'; import { describe, ensure, exits, forAll, knownIssue, skip, test } from 'everycheck/test';
      import fc from 'fast-check';
      import { mean, moment, reshape, variance } from 'everycheck/stats';
      type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
      const is = <Wanted>() => <Got>(_: Got, ..._fault: Same<Got, Wanted> extends true ? [] : [never]) => {};
      export function narrowing(a?: string, b?: string, c?: string, d?: string) {
        ensure(a); assert(b); check(c); if (!d) skip(); is<string>()(a); is<string>()(b); is<string | undefined>()(c); is<string>()(d); }
      const y = reshape([1, 2, 3, 4], [2, 2]); is<number[][]>()(y);
      is<number>()(mean(y)); is<number[]>()(mean(y, { dim: 1, mask: (v) => v > 1 })); is<number>()(mean(new BigInt64Array(2), { dim: 1 }));
      is<{ re: number; im: number }>()(mean([{ re: 1, im: 2 }])); is<number[]>()(variance([[{ re: 1, im: 2 }]], { dim: 2 }));
      is<[number, number]>()(moment([1], [1, 2])); is<boolean>()(exits(() => process.exit(1))); is<Promise<boolean>>()(exits(async () => {}));
      is<Promise<void>>()(knownIssue('', async () => {}));
      test.each([[1, 'a'], [2, 'b']])('%d', (n, s, { name }) => { is<number>()(n); is<string>()(s); is<string>()(name); });
      test.each([true, false])('%s', (flag) => { is<boolean>()(flag); }); is<number[]>()(mean({ data: [1], shape: [1, 1] }, { dim: 1 }));
      describe.each([{ id: 1 }])('$id', ({ id }) => is<number>()(id));
      test.each([7, 'a', ['x']])('%j', (value) => { is<number | string | string[]>()(value); });
      class Store { constructor(readonly folder: string) {} save(key: string) { return !!key; } }
      const stored = test.extend({
        port: 80,
        folder: async ({}, use) => { await use('/'); },
        store: async ({ folder }, use) => use(new Store(folder)),
        count: [async ({ signal }, use) => { is<AbortSignal>()(signal); return use(1); }, { scope: 'file', auto: true }],
        flag: async ({}, use: (value: boolean) => Promise<void>) => { await use(true); },
        list: ['a', 'b'],
      });
      stored('t', ({ port, folder, store, count, flag, name, list }) => {
        is<number>()(port); is<Store>()(store); is<number>()(count); is<boolean>()(flag); is<string>()(name); is<string[]>()(list); folder.length; });
      stored.extend<{ port: string; url: URL }>({ port: '80', url: async ({ port, store }, use) => { is<string>()(port); is<Store>()(store); await use(new URL(port)); } })
        .concurrent.only.each([1])('t', (row, { port, url }) => { is<number>()(row); is<string>()(port); is<URL>()(url); });
      // @ts-expect-error
      stored('t', ({ missing }) => {});
      // @ts-expect-error
      test.extend<{ port: number }>({ port: async ({}, use) => use('80') });
      is<undefined>()(forAll(fc.string(), fc.integer(), (text, shift) => { is<string>()(text); is<number>()(shift); }));
      is<Promise<void>>()(forAll(fc.array(fc.boolean()), async (flags) => { is<boolean[]>()(flags); }, { runs: 5, seed: 1 }));
      forAll(fc.string(), fc.integer(), (text) => is<string>()(text));
      // @ts-expect-error
      forAll(fc.string(), (text: number) => {});
      // @ts-expect-error
      mean(['a']);
      // @ts-expect-error
      test('t', { timout: 1 }, () => {});`,
    },
    { links: ['fast-check'] },
  );
  const { stdout, status } = await typed.node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')]);
  check(status === 0, stdout);
});
