// The search itself, on suites that are only simulated: each test is a function of a shared state.
import { check, equal, test } from 'everycheck/test';
import { otherOrders } from '../../../dist/runner/clients/diagnosis/orders.js';
import { search } from '../../../dist/runner/clients/diagnosis/search.js';

function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** `bodies` has, by id, a function that says whether the test passes. Each run takes `ms`. */
async function diagnosed(ids, bodies, { ms = 1, signal = new AbortController().signal, onProgress = () => {} } = {}) {
  let time = 0;
  const run = async (order, beforeFile) => {
    beforeFile();
    time += ms;
    const state = {};
    return new Map(order.map((id) => [id, bodies[id]?.(state) === false]));
  };
  const failed = [...(await run(ids, () => {}))].flatMap(([id, hasFailed]) => (hasFailed ? { id } : []));
  return search(ids, failed, { run, now: () => time, budgetMs: 30_000, signal, onProgress });
}

const flat = (count) => Array.from({ length: count }, (_, index) => `a.ts::${index}`);
const sets = (key, value) => (state) => void Object.assign(state, { [key]: value });
const summaryOf = ({ causes }) => [...causes].map(([id, { kind, by }]) => [id, kind, ...by].join(' '));

test('in the other orders each test directly follows each other, and groups stay together', () => {
  for (const count of [3, 4, 7, 10]) {
    const { count: orders, at } = otherOrders(flat(count));
    const all = Array.from({ length: orders }, (_, index) => at(index));
    const pairs = new Set(all.flatMap((order) => order.slice(1).map((id, index) => `${order[index]} ${id}`)));
    check(pairs.size === count * (count - 1) && orders <= count + 2);
  }
  const ids = ['a::g', 'a::g::1', 'a::g::2', 'a::g::h::1', 'a::g::h::2', 'a::3', 'b::1', 'b::2', 'c'];
  const { count, at } = otherOrders(ids);
  for (let index = 0; index < count; index++) {
    check(equal(at(index).toSorted(), ids.toSorted()));
    for (const group of ['a::', 'a::g::', 'a::g::h::', 'b::'])
      check(/^0*1+0*$/.test(at(index).reduce((marks, id) => marks + Number(id.startsWith(group)), '')), group);
  }
});

test('of 100 planted faults at least 95 are named rightly, and no innocent test is blamed', async () => {
  const random = randomFrom(1);
  const below = (limit) => Math.floor(random() * limit);
  let right = 0;
  for (let round = 0; round < 100; round++) {
    const ids = Array.from({ length: 3 + below(40) }, (_, index) => `f${below(3)}::g${below(3)}::${index}`).sort();
    const spare = [...ids];
    const [victim, other] = [0, 1].map(() => spare.splice(below(spare.length), 1)[0]);
    const rate = 0.25 + random() / 2;
    const [kind, body] = [
      ['polluted', (state) => !state.mark],
      ['dependent', (state) => !!state.mark],
      ['flaky', () => random() > rate],
      ['broken', () => false],
    ][round % 4];
    const findings = await diagnosed(ids, { [victim]: body, [other]: sets('mark', true) });
    const by = kind === 'polluted' || kind === 'dependent' ? [other] : [];
    for (const [id, cause] of findings.causes) check(id === victim && cause.by.every((own) => by.includes(own)));
    if (equal(summaryOf(findings), [[victim, kind, ...by].join(' ')])) right++;
  }
  check(right >= 95);
});

test('a test that fails at random, or in a rhythm, is never blamed on another', async () => {
  const random = randomFrom(2);
  const ids = flat(8);
  for (let round = 0; round < 600; round++) {
    let runs = round;
    const period = 2 + (round % 9);
    const body = round % 2 ? () => random() * 10 > period : () => runs++ % period !== 0;
    const { causes } = await diagnosed(ids, { [ids[5]]: body });
    check([...causes.values()].every(({ by }) => by.length === 0));
  }
});

test.each([0, 1, 499, 997])('polluter %i of 1,000 tests is found in at most 40 runs', async (place) => {
  const ids = flat(1000);
  const findings = await diagnosed(ids, { [ids[place]]: sets('mark', true), [ids[999]]: (state) => !state.mark });
  check(equal(summaryOf(findings), [`a.ts::999 polluted a.ts::${place}`]) && findings.runs + 1 <= 40);
});

test('two tests that pollute only together are both named, and a test that cleans up hides nothing', async () => {
  const ids = flat(30);
  const pair = { 'a.ts::3': sets('left', 1), 'a.ts::17': sets('right', 1), 'a.ts::25': (s) => !(s.left && s.right) };
  check(equal(summaryOf(await diagnosed(ids, pair)), ['a.ts::25 polluted a.ts::3 a.ts::17']));
  const cleaned = { 'a.ts::3': sets('mark', true), 'a.ts::4': sets('mark', false), 'a.ts::5': (s) => !s.mark };
  check(equal(summaryOf(await diagnosed(ids, cleaned)), ['a.ts::5 polluted a.ts::3']));
});

test('the search keeps to its budget, and a signal leaves what it has found', async () => {
  const { orders } = await diagnosed(flat(5000), {}, { ms: 1000 });
  check(orders.tried <= 31 && orders.count === 5001);
  const controller = new AbortController();
  const onProgress = ({ examining }) => examining === 'a.ts::2' && controller.abort();
  const bodies = { 'a.ts::1': () => false, 'a.ts::2': () => false };
  const findings = await diagnosed(flat(3), bodies, { signal: controller.signal, onProgress });
  check(equal([summaryOf(findings), [...findings.unexplained]], [['a.ts::1 broken'], [['a.ts::2', 'interrupted']]]));
});
