import { check, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

test('names are read from any form of parameter, with or without the command', async () => {
  const project = new Project({
    'a.test.js': `import { afterEach, beforeEach, check, describe, test } from 'everycheck/test';
      const count = (value) => ({}, use) => use(value);
      const it = test.extend({ a: count(1), 'b-c': count(2), é: count({ d: 3 }), pair: [1, {}], promise: count(Promise.resolve()),
        async method({ a }, use) { await use(a); }, x: () => { throw new Error('not named'); } });
      it('renamed', async function named({ /* x, */ a: x, // x,
        'b-c': y = '}, x', é: { d }, }) { check(x + y + d === 6); });
      it('defaults', ({ other = [1, { x: 1 }], text = /[,}]x/, a } = {}) => { check(a === 1); });
      it('values', ({ pair, promise, method }) => { check(pair.length === 2 && promise instanceof Promise && method === 1); });
      describe('hooks', () => { beforeEach(({ a }) => check(a === 1)); afterEach(({ é }) => check(é.d === 3)); it('none', () => {}); });
      it('bare', context => String({ x: 1 }));
      it.each([{ x: 1 }])('row', ({ x }, { a }) => { check(x === a); });`,
  });
  const [served, alone] = await Promise.all([project.run(), project.node(['a.test.js'])]);
  for (const { stdout } of [served, alone]) check(stdout.includes('Tests: 6 passed, 0 failed'), stdout);
});
