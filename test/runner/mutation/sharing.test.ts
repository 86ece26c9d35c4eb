// Mutants share loads and runs of a file. None of that may change a verdict.
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';
import { mutate } from './run.js';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** Twelve mutants, each of which survives its one test. */
const LOOSE = {
  source: times(
    12,
    (n) => `export function loose${n}(value = ${n}) // Stryker disable next-line all\n{ return value; }`,
  ),
  tests: times(12, (n) => `test('loose ${n}', () => { code.loose${n}(); });`),
};

async function judge(source, tests, flags = ['-j', '1']) {
  const project = new Project({
    'code.js': `${LOOSE.source}\n${source}`,
    'code.test.ts': `import { appendFileSync } from 'node:fs'; import * as code from './code.js';
      appendFileSync('loads', '.'); ${LOOSE.tests}\n${tests}`,
  });
  const result = await mutate(project, ['code.js', ...flags]);
  const loose = result.mutants.filter(({ line }) => line.includes('function loose'));
  check(loose.length === 12 && loose.every(({ status }) => status === 'Survived'));
  return { ...result, loads: project.read('loads').length };
}

test.concurrent('a file is loaded far less often than it has mutants', async () => {
  const { mutants, loads } = await judge(
    times(30, (n) => `export function tight${n}() { return ${n}; }`),
    times(30, (n) => `test('tight ${n}', () => { check(code.tight${n}() === ${n}); });`),
  );
  check(mutants.filter(({ status }) => status === 'Killed').length === 60);
  // Two surveys, two sweeps, a team and at most nine controls.
  check(loads <= 14);
});

test.concurrent('what only a later test notices is killed, among others that survive', async () => {
  const { find } = await judge(
    `export const state = Object.create(null);
    export function work() { state.mood = 'busy'; state.mood = 'calm'; }`,
    `test('works', () => code.work());
    test('is not left in a mood', () => { check(code.state.mood !== ''); });`,
    ['-j', '2'],
  );
  check(equal(find(`'busy'; state.mood = ""`).killedBy, ['code.test.ts#13']));
  check(find(`""; state.mood = 'calm'`).status === 'Survived');
});

test.concurrent('where tests depend on each other, one mutant does not hide another', async () => {
  const { find } = await judge(
    `export function fill(list) { list.push('a'); }
    export function isFull(list) { return list.length > 0; }`,
    `const list = []; test('fills', () => code.fill(list)); test('is full', () => { check(code.isFull(list)); });`,
  );
  check(find('return true').status === 'Survived');
  check(equal(find('fill(list) {}').killedBy, ['code.test.ts#13']));
});

test.concurrent('a mutant that passes on what its test left last time is killed, though another would hide it', async () => {
  const { find } = await judge(
    `let level = null;
    export function raise(by = 1) { level = by; }
    export function isRaised() { return level !== null; }`,
    "test('raises', () => { code.raise(); check(code.isRaised()); });",
  );
  check(find('return true').status === 'Survived' && find('by = 2').status === 'Survived');
  check(equal(find('raise(by = 1) {}').killedBy, ['code.test.ts#12']));
});

test.concurrent('a mutant that fails only on what its test left last time survives', async () => {
  const { find } = await judge(
    `const names = []; let isReady;
    export function clear() { names.length = 0; }
    export function prepare() { if (isReady) return; isReady = 'yes'; seen.push(names); }
    export function add(name = 'a') { return names.push(name); }
    export const seen = [];`,
    `test('adds', () => { code.clear(); code.prepare(); check(code.add() === 1 && code.seen.length === 1); });`,
  );
  for (const text of ['clear() {}', 'if (false)', 'isReady = ""']) check(find(text).status === 'Survived', text);
  for (const text of ['length = 1', 'if (true)']) check(find(text).status === 'Killed', text);
});

test.concurrent('a leak is killed by the last test, though a mutant of what that calls would hide it', async () => {
  const { find } = await judge(
    `let held = 0;
    export function take() { held++; give(); }
    function give() { held--; }
    export function isFree() { return held === 0; }`,
    "test('takes', () => code.take()); test('leaves nothing', () => { check(code.isFree()); });",
  );
  check(find('return true').status === 'Survived');
  for (const text of ['give() {}', 'give() { held++', 'held--; give'])
    check(equal(find(text).killedBy, ['code.test.ts#13']), text);
});

test.concurrent('a test is judged in the state that those before it leave', async () => {
  const { find } = await judge(
    'export function drain(queue) { let count = 0; while (queue.pop()) count++; return count > 0; }',
    `const queue = []; test('fills', () => { queue.push('a', 'b'); });
    test('drains', () => { queue.push('c'); check(code.drain(queue)); });`,
  );
  check(find('count > 1').status === 'Survived' && find('count <= 0').status === 'Killed');
});

test.concurrent('a mutant that runs at load is killed, whether or not its test fails a second time', async () => {
  const first = times(6, (n) => `export const unused${n} = ${n};`);
  const { find } = await judge(
    `${first}\nexport const fixed = 'a'; export const state = { isOn: true };`,
    `test('always', () => { check(code.fixed === 'a'); });
    test('once', () => { const { isOn } = code.state; code.state.isOn = true; check(isOn); });`,
  );
  check(equal(find('fixed = ""').killedBy, ['code.test.ts#12']));
  for (const text of ['isOn: false', 'state = {}']) check(equal(find(text).killedBy, ['code.test.ts#13']), text);
});

test.concurrent('a test that cannot be repeated, or finds its answer cached, still kills', async () => {
  const { find, report } = await judge(
    `let count = 0; let known;
    export function next() { return ++count * 2; }
    export function answer() { known ??= 6 * 7; return known; }`,
    `test('once', () => { check(code.next() === 2); }); test('cached', () => { check(code.answer() === 42); });`,
  );
  for (const text of ['count * 3', 'count / 2', '--count'])
    check(equal(find(text).killedBy, ['code.test.ts#12']), text);
  for (const text of ['7 * 7', '6 * 8', '6 / 7']) check(equal(find(text).killedBy, ['code.test.ts#13']), text);
  check(equal(report.config.unsteady, []));
});

test.concurrent('two mutants that fail only together both survive', async () => {
  const source = times(
    20,
    (n) => `export function twice${n}(a = false, b = false) // Stryker disable next-line all\n{ return a && b; }`,
  );
  const { mutants } = await judge(source, `test('all', () => { ${times(20, (n) => `check(!code.twice${n}());`)} });`);
  check(mutants.length === 52 && mutants.every(({ status }) => status === 'Survived'));
});

test.concurrent('the file that killed one mutant is the first to be tried on the next', async () => {
  const bystander = `import { appendFileSync } from 'node:fs'; import './code.js';
    appendFileSync('loads', '.'); test('idle', () => {});`;
  const project = new Project({
    'code.js': times(10, (n) => `export const word${n} = 'word';`),
    'a.test.ts': bystander,
    'b.test.ts': bystander,
    'killer.test.ts': `import { setTimeout as wait } from 'node:timers/promises'; import * as code from './code.js';
      await wait(50);
      test('words', async () => { await wait(10); check(Object.values(code).every(Boolean)); });`,
  });
  const { mutants } = await mutate(project, ['code.js', '-j', '1']);
  check(mutants.length === 10 && mutants.every(({ status }) => status === 'Killed'));
  // Each has its survey, and a run with the first mutant.
  check(project.read('loads').length <= 4);
});
