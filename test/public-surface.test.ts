// What is released stays. A name may be added to these lists, and never taken from them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as served from 'everycheck/test';
import { check, equal, test } from 'everycheck/test';
import { Project, REPOSITORY } from './support/project.js';

const EXPORTS = {
  everycheck: 'CheckError DEBUG assert check close createChecker ensure equal errorStop optval rejects throws',
  'everycheck/test':
    'afterAll afterEach beforeAll beforeEach bench check close describe ensure equal exits it knownIssue level mock rejects skip snapshot test throws',
  'everycheck/stats': 'kurtosis mean moment reshape skewness std var variance',
  'everycheck/plugin': 'esbuild rolldown rollup vite webpack',
  // Debug builds that users have shipped import these.
  'everycheck/internal/explain': 'explain reportBare',
};

const FLAGS = {
  '': 'grep exclude level failed changed shard shuffle list allow-only allow-empty jobs isolate timeout retries bail release import globals watch no-cache inspect-brk reporter verbose quiet fail-on-warn coverage coverage-min on-start on-done',
  bench:
    'grep exclude level list allow-only allow-empty timeout bail release import no-cache inspect-brk reporter verbose quiet fail-on-warn on-start on-done save compare threshold',
  merge: 'allow-empty reporter verbose quiet on-done',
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
  const listed = [...stdout.split('Flags:')[1].matchAll(/^ {2}(?:-\w, )?--([\w-]+)/gm)].map((match) => match[1]);
  check(equal(listed, [...names.split(' '), 'help', 'version']));
  const manual = ['command-line', 'release-builds', 'benchmarks']
    .map((page) => readFileSync(join(REPOSITORY, `docs/${page}.md`), 'utf8'))
    .join();
  for (const name of listed) check(manual.includes(`--${name}`));
});

test('the types narrow, and follow from the arguments', async () => {
  const typed = new Project({
    'tsconfig.json': {
      compilerOptions: {
        strict: true,
        noEmit: true,
        module: 'nodenext',
        types: [],
      },
    },
    'uses.ts': `import { assert, check } from 'everycheck'; import { describe, ensure, exits, knownIssue, skip, test } from 'everycheck/test';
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
      // @ts-expect-error
      mean(['a']);
      // @ts-expect-error
      test('t', { timout: 1 }, () => {});`,
  });
  const { stdout, status } = await typed.node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')]);
  check(status === 0, stdout);
});
