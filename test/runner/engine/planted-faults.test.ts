import { check, equal, forAll, test } from 'everycheck/test';
import fc from 'fast-check';
import { simulate, thrower } from './simulate.js';

const BODIES = {
  passes: ['passed', ({ pass }) => pass()],
  waits: ['passed', ({ sleep }) => sleep(30)],
  warns: ['passed', ({ warn }) => warn('careful')],
  skips: ['skipped', ({ skip }) => skip()],
  'fails a check': ['failed', ({ fail }) => void fail()],
  throws: ['failed', thrower('no')],
  exits: ['failed', ({ exit }) => exit(0)],
  rejects: ['failed', ({ reject }) => reject(new Error('lost'))],
  'never settles': ['failed', ({ never }) => never()],
  crashes: ['failed', ({ crash }) => crash()],
  'crashes later': ['failed', ({ sleep, crash }) => sleep(5).then(crash)],
};

const tests = fc.record({
  kind: fc.constantFrom(...Object.keys(BODIES)),
  retries: fc.nat(1),
  isConcurrent: fc.boolean(),
});
const files = fc.array(fc.array(tests, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 });

test('any mix of faults, retries and overlap gives the statuses that were planted', () =>
  forAll(
    files,
    async (groups) => {
      const { tests: results } = await simulate((tools) => {
        for (const group of groups) {
          tools.group('g', () => {
            for (const { kind, retries, isConcurrent } of group)
              (isConcurrent ? tools.it.concurrent : tools.it)(kind, { retries }, () => BODIES[kind][1](tools));
          });
        }
      });
      const planted = groups.flat().map(({ kind }) => `${kind}: ${BODIES[kind][0]}`);
      check(
        equal(
          results.map(({ name, status }) => `${name.slice(4)}: ${status}`),
          planted,
        ),
      );
    },
    { seed: 3 },
  ));
