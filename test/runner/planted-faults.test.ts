import { check, equal, level, test } from 'everycheck/test';
import fc from 'fast-check';
import { Project } from '../support/project.js';

const BODIES = {
  passes: ['passed', 'check(true);'],
  waits: ['passed', 'await new Promise((resolve) => setTimeout(resolve, 30));'],
  warns: ['passed', 'check(false, { warn: true });'],
  pollutes: ['passed', 'globalThis.left = process.pid + import.meta.url; JSON.stringify = () => "";'],
  'sees no pollution': ['passed', 'check(!globalThis.left || globalThis.left === process.pid + import.meta.url);'],
  skips: ['skipped', 'skip();'],
  'fails a check': ['failed', 'check(false);'],
  throws: ['failed', 'throw undefined;'],
  exits: ['failed', 'try { process.exit(0); } catch {}'],
  'checks late': ['failed', 'setTimeout(() => check(false), 10);'],
  'throws late': ['failed', 'setTimeout(() => { throw new Error(); }, 10);'],
  rejects: ['failed', 'Promise.reject(new Error());'],
  'never settles': ['failed', 'await new Promise(() => {});', 30],
  spins: ['failed', 'for (;;);', 30],
  aborts: ['failed', 'process.abort();'],
  'is killed': ['failed', "process.kill(process.pid, 'SIGKILL');"],
};

const suites = fc.array(fc.array(fc.constantFrom(...Object.keys(BODIES)), { minLength: 1, maxLength: 6 }), {
  minLength: 1,
  maxLength: 4,
});
const cases = fc.sample(fc.record({ suite: suites, jobs: fc.integer({ min: 1, max: 4 }) }), {
  seed: 3,
  numRuns: 2 * level ** 4,
});

test.each(cases)('generated suite %# at --jobs $jobs gives the statuses that were planted', async ({ suite, jobs }) => {
  const files = {};
  const planted = {};
  for (const [number, kinds] of suite.entries()) {
    const tests = kinds.map((kind, index) => {
      const [status, body, timeout = 20_000] = BODIES[kind];
      planted[`${number}.${index} ${kind}`] = status;
      return `test('${number}.${index} ${kind}', { timeout: ${timeout} }, async () => { ${body} });`;
    });
    files[`${number}.test.ts`] = tests.join('\n');
  }
  const report = await new Project(files).report(['--jobs', String(jobs)]);
  check(equal(report.statuses, planted));
  check(report.status === (Object.values(planted).includes('failed') ? 1 : 0));
});
