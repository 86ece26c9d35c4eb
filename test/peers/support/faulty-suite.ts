// Random suites in which tests and hooks fail in many ways. No verdict in them depends on how fast the machine is.

const SOON = 'new Promise((resolve) => setTimeout(resolve, 1))';

const PASSING = ['() => {}', `async () => { await ${SOON}; }`];
const FAILING = [
  "() => { throw new Error('thrown'); }",
  "() => { throw 'text'; }",
  "() => Promise.reject(new Error('rejected'))",
  `async () => { await ${SOON}; throw new Error('later'); }`,
];

/** Functions that take a callback, after the parameters in `before`. */
const withDone = (before) => [
  `(${before}done) => { setTimeout(done, 1); }`,
  `(${before}done) => { setTimeout(() => done(new Error('done')), 1); }`,
  `(${before}done) => { setTimeout(() => { throw new Error('uncaught'); }, 1); }`,
];

const FLAKY = "(() => { let tries = 0; return () => { if (tries++ === 0) throw new Error('first try'); }; })()";

const STYLES = {
  vitest: {
    head: "import { afterAll, afterEach, beforeAll, beforeEach, describe, it } from 'vitest';",
    hooks: ['beforeAll', 'afterAll', 'beforeEach', 'afterEach'],
    hookBodies: [],
    testBodies: ['(context) => { context.skip(); }', FLAKY],
    marks: ['.skip', '.fails'],
  },
  jest: {
    head: '',
    hooks: ['beforeAll', 'afterAll', 'beforeEach', 'afterEach'],
    hookBodies: withDone(''),
    testBodies: [...withDone(''), FLAKY],
    marks: ['.skip', '.failing'],
  },
  mocha: {
    head: '',
    hooks: ['before', 'after', 'beforeEach', 'afterEach'],
    hookBodies: [...withDone(''), 'function () { this.skip(); }', FLAKY],
    testBodies: [...withDone(''), 'function () { this.skip(); }', 'function (done) { this.timeout(1); }', FLAKY],
    marks: ['.skip'],
    settings: ['this.retries(1);', 'this.bail(true);'],
  },
  'node-test': {
    head: "import { after, afterEach, before, beforeEach, describe, it } from 'node:test';",
    hooks: ['before', 'after', 'beforeEach', 'afterEach'],
    hookBodies: [FLAKY],
    testBodies: [
      ...withDone('t, '),
      '(t) => { t.skip(); }',
      "(t) => { t.todo(); throw new Error('todo'); }",
      '(t) => { t.plan(2); t.assert.ok(true); }',
      "async (t) => { await t.test('good', () => {}); await t.test('bad', () => { throw new Error('sub'); }); }",
    ],
    marks: ['.skip', '.todo'],
  },
};

/** A linear congruential generator, with the constants of Numerical Recipes. */
function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** The text of a test file for a runner. Vitest's and Node's are ES modules. Every name in it holds the seed. */
export function faultySuite(seed, runner) {
  const { head, hooks, hookBodies, testBodies, marks, settings = [] } = STYLES[runner];
  const random = randomFrom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const some = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);
  let count = 0;

  // Mocha forgets a failed attempt whose retry a hook prevents, and we do not. So no suite has both.
  const mayRetry = settings.length > 0 && seed % 2 === 1;
  const hook = () => {
    const name = pick(hooks);
    const passes = random() < 0.75 || (mayRetry && name.endsWith('Each'));
    return `${name}(${pick(passes ? PASSING : [...FAILING, ...hookBodies])});`;
  };
  const test = () => {
    const body = pick(random() < 0.4 ? PASSING : [...FAILING, ...testBodies]);
    return `it${random() < 0.15 ? pick(marks) : ''}('test ${seed}.${count++}', ${body});`;
  };
  const group = (depth) => {
    const opening = `describe${random() < 0.08 ? '.skip' : ''}('group ${seed}.${count++}', function () {`;
    const setting = (random() < 0.3 && pick(settings.filter((text) => mayRetry || !text.includes('retries')))) || '';
    const children = some(3, () => (depth < 2 && random() < 0.4 ? group(depth + 1) : test()));
    return [opening, setting, ...some(3, hook), ...children, test(), '});'].join('\n');
  };
  return [head, group(0), group(0), ...some(2, () => group(0)), ''].join('\n');
}
