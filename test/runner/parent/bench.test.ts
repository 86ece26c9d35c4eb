import { existsSync } from 'node:fs';
import { check, equal, test, throws } from 'everycheck/test';
import { compareTimings, readBaseline } from '../../../runner/clients/cli/bench-baseline.js';
import { medianOf } from '../../../runner/protocol/timing.js';
import { Project } from '../../support/project.js';

const QUICK = '{ time: 5, iterations: 4 }';

test('the interval of a median leaves out the ranks that a binomial count rarely reaches', () => {
  const ranks = (count) => medianOf(Array.from({ length: count }, (_, index) => count - index));
  // Of 16 samples, 3 or fewer lie below the median 1.1% of the time, and 4 or fewer 3.8%. Of 100: 39, 1.8%; 40, 2.8%.
  check(equal(ranks(16), { ms: 8.5, lowMs: 4, highMs: 13 }) && equal(ranks(100), { ms: 50.5, lowMs: 40, highMs: 61 }));
  check(equal(ranks(1), { ms: 1, lowMs: 1, highMs: 1 }) && equal(ranks(5), { ms: 3, lowMs: 1, highMs: 5 }));
});

const steady = (ms) => ({ meanMs: ms, marginMs: 0, median: { ms, lowMs: ms, highMs: ms } });
const withPause = (ms) => ({ ...steady(ms), meanMs: 30 * ms, marginMs: 50 * ms });
const unsteady = (lowMs, highMs) => ({ meanMs: lowMs, marginMs: 0, median: { ms: lowMs, lowMs, highMs } });

test.each([
  ['within the threshold', steady(1.09), steady(1), undefined],
  ['beyond it', steady(1.11), steady(1), /^Regression: the median .* 1.11x/],
  ['slower, with a pause', withPause(100), steady(1), /^Regression/],
  ['slower than a baseline with a pause', steady(2), withPause(1), /^Regression/],
  ['the same, with a pause', withPause(1), steady(1), undefined],
  ['a minority of slow calls', { ...steady(1), meanMs: 3, marginMs: 0.1 }, steady(1), /^Regression: the mean/],
  ['slower than a baseline without a median', withPause(2), { meanMs: 1, marginMs: 0.1 }, /^Regression/],
  ['noisy now', unsteady(1, 2), steady(1), /^Too noisy/],
  ['noisy before', steady(50), { meanMs: 30, marginMs: 50 }, /^Too noisy/],
  ['noisy, and quicker all the same', unsteady(1, 2), steady(2), undefined],
])('a comparison: %s', (_, timing, saved, wanted) => {
  const finding = compareTimings(timing, saved, 10);
  check(wanted ? wanted.test(finding?.text) && finding.isSlower === finding.text.startsWith('Regression') : !finding);
});

test('a baseline that timed each call alone has a note, and one that we cannot read is refused', () => {
  const saved = { file: 'a.bench.ts', name: 'quick', meanMs: 0.00008, marginMs: 0, samples: 9 };
  const read = (baseline) => readBaseline(new Project({ 'base.json': baseline }).path('base.json'));
  check(read({ version: 1, benchmarks: [saved] }).note.includes('save it again'));
  check(read({ version: 1, batched: true, benchmarks: [saved] }).note === undefined);
  check(throws(() => read({ version: 2 }), 'needs a newer'));
  check(throws(() => read({ version: 1, benchmarks: [{ ...saved, median: {} }] }), 'is not a baseline'));
});

test('benchmarks give a table and a baseline, which later runs are compared with', async () => {
  const project = new Project({
    'a.bench.ts': `describe('sums', () => { bench('sync', ${QUICK}, () => Math.sqrt(Date.now())); bench('async', ${QUICK}, async () => {}); }); test('not run', () => { throw 1; });`,
  });
  const { stdout, status } = await project.run(['bench', '--save', 'out/base.json']);
  check(status === 0 && /^sums > sync +[\d.]+ [nµm]s +±[\d.]+% +[\d.]+ [nµm]s +\d+ +[\d.]+x$/m.test(stdout), stdout);
  const baseline = JSON.parse(project.read('out/base.json'));
  const [sync, async] = baseline.benchmarks;
  check(baseline.version === 1 && sync.name === 'sums > sync' && async.median.ms > 0);

  // Baselines that no machine's noise could bridge: a femtosecond for each call, and anything up to a second.
  baseline.benchmarks = [
    { ...sync, ...steady(1e-12) },
    { ...async, ...unsteady(1e-12, 1000), marginMs: 1000 },
  ];
  const report = await project.write({ 'base.json': baseline }).report(['bench', '--compare', 'base.json']);
  check(report.status === 1 && /Regression/.test(report.messages('sums > sync')[0]));
  const { status: verdict, warnings } = report.test('sums > async');
  check(verdict === 'passed' && /Too noisy/.test(warnings[0].message));
});

test('a benchmark that fails has no timing, and a quick one is sampled in batches on a clock that it cannot fake', async () => {
  const project = new Project({
    'a.bench.ts': `let calls = 0; let more = 0; let quick = 0; afterAll(() => console.log(quick));
      beforeAll(() => { performance.now = () => 0; });
      bench('throws', ${QUICK}, () => { if (++calls > 2) throw new Error('boom'); });
      bench('checks', ${QUICK}, () => { check(++more < 3); });
      bench('quick', { time: 20 }, () => quick++);
      bench('once', { time: 0, iterations: 0 }, () => ({ overriddenDuration: 1e6 }));`,
  });
  const report = await project.report(['bench', '--save', 'base.json']);
  const [thrown, checked, quick, once] = report.tests.map(({ timing }) => timing);
  check(equal(Object.values(report.statuses), ['failed', 'failed', 'passed', 'passed']) && !thrown && !checked);
  check(report.status === 1 && !existsSync(project.path('base.json')));
  // Twice the most samples of 0.02 ms that 20 ms can hold.
  check(quick.samples < 2000 && quick.samples < Number(report.files[0].output));
  check(once.samples === 1 && once.meanMs < 1e6);
});
