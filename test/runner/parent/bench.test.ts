import { existsSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const QUICK = '{ time: 5, iterations: 4 }';

test('benchmarks give a table and a baseline, and a regression fails', async () => {
  const project = new Project({
    'a.bench.ts': `describe('sums', () => { bench('sync', ${QUICK}, () => Math.sqrt(Date.now())); bench('async', ${QUICK}, async () => {}); }); test('not run', () => { throw 1; });`,
  });
  const { stdout, status } = await project.run(['bench', '--save', 'out/base.json']);
  check(status === 0 && /^sums > sync +[\d.]+ [nµm]s +±[\d.]+% +\d+ +[\d.]+x$/m.test(stdout), stdout);
  const { version, benchmarks } = JSON.parse(project.read('out/base.json'));
  check(
    version === 1 &&
      equal(
        benchmarks.map(({ name }) => name),
        ['sums > sync', 'sums > async'],
      ),
  );

  // Baselines that no machine's noise could bridge: a second for each call, and a femtosecond.
  const baseline = (meanMs, marginMs) => ({ version, benchmarks: [{ ...benchmarks[0], meanMs, marginMs }] });
  project.write({ 'slow.json': baseline(1000, 0), 'noisy.json': baseline(1e-12, 1000), 'next.json': { version: 2 } });
  for (const name of ['slow.json', 'noisy.json']) check((await project.run(['bench', '--compare', name])).status === 0);
  check((await project.run(['bench', '--compare', 'next.json'])).status === 2);
  project.write({
    'fast.json': baseline(1e-12, 0),
    // Many samples of a fixed length keep the margin below the mean on a busy machine too.
    'a.bench.ts':
      "describe('sums', () => { bench('sync', { time: 0, iterations: 200 }, () => { for (const end = performance.now() + 1; performance.now() < end; ); }); });",
  });
  const report = await project.report(['bench', '--compare', 'fast.json']);
  check(report.status === 1 && /Regression/.test(report.messages('sums > sync')[0]));
});

test('a benchmark that throws or fails a check has failed, with no timing', async () => {
  const project = new Project({
    'a.bench.ts': `let calls = 0; let more = 0;
      bench('throws', ${QUICK}, () => { if (++calls > 2) throw new Error('boom'); });
      bench('checks', ${QUICK}, () => { check(++more < 3); });
      bench('fine', ${QUICK}, () => {});`,
  });
  const report = await project.report(['bench', '--save', 'base.json']);
  check(
    equal(
      report.tests.map(({ status, timing }) => [status, !!timing]),
      [
        ['failed', false],
        ['failed', false],
        ['passed', true],
      ],
    ),
  );
  check(report.status === 1 && !existsSync(project.path('base.json')));
});

test('a quick function is sampled in batches, on a clock that it cannot fake', async () => {
  const report = await new Project({
    'a.bench.ts': `let calls = 0; afterAll(() => console.log(calls));
      beforeAll(() => { performance.now = () => 0; });
      bench('quick', { time: 20 }, () => calls++);
      bench('once', { time: 0, iterations: 0 }, () => ({ overriddenDuration: 1e6 }));`,
  }).report(['bench']);
  const [quick, once] = report.tests.map(({ timing }) => timing);
  // Twice the most samples of 0.02 ms that 20 ms can hold.
  check(quick.samples < 2000 && quick.samples < Number(report.files[0].output));
  check(once.samples === 1 && once.meanMs < 1e6);
});

test('a baseline that timed each call alone is compared, with a warning', async () => {
  const saved = { file: 'a.bench.ts', name: 'quick', meanMs: 0.00008, marginMs: 1000, samples: 60_000 };
  const project = new Project({
    'a.bench.ts': `bench('quick', ${QUICK}, () => {});`,
    'base.json': { version: 1, benchmarks: [saved] },
  });
  const before = await project.report(['bench', '--compare', 'base.json', '--save', 'base.json']);
  check(before.tests[0].timing.baselineMs === saved.meanMs && before.stderr.includes('save it again'));
  check((await project.run(['bench', '--compare', 'base.json', '--threshold', '1e9'])).stderr === '');
});
