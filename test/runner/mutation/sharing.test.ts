// Mutants share loads and runs of a file. None of that may change a verdict.
import { beforeAll, check, equal, test } from 'everycheck/test';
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

const files = {};
const noteLoad = (name) =>
  `import { appendFileSync } from 'node:fs'; appendFileSync(process.env.NOTES + '/loads-${name}', '.');`;
const loadsOf = (name) => project.read(`../loads-${name}`).length;

/** Adds a folder to the one project, with a source file and a test file, and a test of the verdicts there. */
function scenario(title, source, tests, verify) {
  const folder = `case${Object.keys(files).length}`;
  files[`${folder}/code.js`] = `${LOOSE.source}\n${source}`;
  files[`${folder}/code.test.ts`] = `${noteLoad(folder)} import * as code from './code.js'; ${LOOSE.tests}\n${tests}`;
  test(title, () => {
    const mutants = result.mutants.filter(({ file }) => file.startsWith(`${folder}/`));
    const loose = mutants.filter(({ line }) => line.includes('function loose'));
    check(loose.length === 12 && loose.every(({ status }) => status === 'Survived'));
    const find = (text) => result.find(text, `${folder}/`);
    const killerOf = (text) => Number(find(text).killedBy?.[0].replace(`${folder}/code.test.ts#`, ''));
    verify({ mutants, find, killerOf, loads: loadsOf(folder) });
  });
}

scenario(
  'a file is loaded far less often than it has mutants',
  times(30, (n) => `export function tight${n}() { return ${n}; }`),
  times(30, (n) => `test('tight ${n}', () => { check(code.tight${n}() === ${n}); });`),
  ({ mutants, loads }) => {
    check(mutants.filter(({ status }) => status === 'Killed').length === 60);
    // Two baselines, two sweeps, a team and at most nine controls.
    check(loads <= 14);
  },
);

scenario(
  'what only a later test notices is killed, among others that survive',
  `export const state = Object.create(null);
    export function work() { state.mood = 'busy'; state.mood = 'calm'; }`,
  `test('works', () => code.work());
    test('is not left in a mood', () => { check(code.state.mood !== ''); });`,
  ({ find, killerOf }) => {
    check(killerOf(`'busy'; state.mood = ""`) === 13);
    check(find(`""; state.mood = 'calm'`).status === 'Survived');
  },
);

scenario(
  'where tests depend on each other, one mutant does not hide another',
  `export function fill(list) { list.push('a'); }
    export function isFull(list) { return list.length > 0; }`,
  `const list = []; test('fills', () => code.fill(list)); test('is full', () => { check(code.isFull(list)); });`,
  ({ find, killerOf }) => {
    check(find('return true').status === 'Survived');
    check(killerOf('fill(list) {}') === 13);
  },
);

scenario(
  'a mutant that passes on what its test left last time is killed, though another would hide it',
  `let level = null;
    export function raise(by = 1) { level = by; }
    export function isRaised() { return level !== null; }`,
  "test('raises', () => { code.raise(); check(code.isRaised()); });",
  ({ find, killerOf }) => {
    check(find('return true').status === 'Survived' && find('by = 2').status === 'Survived');
    check(killerOf('raise(by = 1) {}') === 12);
  },
);

scenario(
  'a mutant that fails only on what its test left last time survives',
  `const names = []; let isReady;
    export function clear() { names.length = 0; }
    export function prepare() { if (isReady) return; isReady = 'yes'; seen.push(names); }
    export function add(name = 'a') { return names.push(name); }
    export const seen = [];`,
  `test('adds', () => { code.clear(); code.prepare(); check(code.add() === 1 && code.seen.length === 1); });`,
  ({ find }) => {
    for (const text of ['clear() {}', 'if (false)', 'isReady = ""']) check(find(text).status === 'Survived', text);
    for (const text of ['length = 1', 'if (true)']) check(find(text).status === 'Killed', text);
  },
);

scenario(
  'a leak is killed by the last test, though a mutant of what that calls would hide it',
  `let held = 0;
    export function take() { held++; give(); }
    function give() { held--; }
    export function isFree() { return held === 0; }`,
  "test('takes', () => code.take()); test('leaves nothing', () => { check(code.isFree()); });",
  ({ find, killerOf }) => {
    check(find('return true').status === 'Survived');
    for (const text of ['give() {}', 'give() { held++', 'held--; give']) check(killerOf(text) === 13, text);
  },
);

scenario(
  'a test is judged in the state that those before it leave',
  'export function drain(queue) { let count = 0; while (queue.pop()) count++; return count > 0; }',
  `const queue = []; test('fills', () => { queue.push('a', 'b'); });
    test('drains', () => { queue.push('c'); check(code.drain(queue)); });`,
  ({ find }) => {
    check(find('count > 1').status === 'Survived' && find('count <= 0').status === 'Killed');
  },
);

scenario(
  'a mutant that runs at load is killed, whether or not its test fails a second time',
  `${times(6, (n) => `export const unused${n} = ${n};`)}\nexport const fixed = 'a'; export const state = { isOn: true };`,
  `test('always', () => { check(code.fixed === 'a'); });
    test('once', () => { const { isOn } = code.state; code.state.isOn = true; check(isOn); });`,
  ({ killerOf }) => {
    check(killerOf('fixed = ""') === 12);
    for (const text of ['isOn: false', 'state = {}']) check(killerOf(text) === 13, text);
  },
);

scenario(
  'a test that cannot be repeated, or finds its answer cached, still kills',
  `let count = 0; let known;
    export function next() { return ++count * 2; }
    export function answer() { known ??= 6 * 7; return known; }`,
  `test('once', () => { check(code.next() === 2); }); test('cached', () => { check(code.answer() === 42); });`,
  ({ killerOf }) => {
    for (const text of ['count * 3', 'count / 2', '--count']) check(killerOf(text) === 12, text);
    for (const text of ['7 * 7', '6 * 8', '6 / 7']) check(killerOf(text) === 13, text);
    check(equal(result.report.config.unsteady, []));
  },
);

scenario(
  'two mutants that fail only together both survive',
  times(
    20,
    (n) => `export function twice${n}(a = false, b = false) // Stryker disable next-line all\n{ return a && b; }`,
  ),
  `test('all', () => { ${times(20, (n) => `check(!code.twice${n}());`)} });`,
  ({ mutants }) => check(mutants.length === 52 && mutants.every(({ status }) => status === 'Survived')),
);

scenario(
  'what a mutant writes in a shared run makes no other mutant pass or fail',
  `import fs from 'node:fs';
  export function save(isOn = false) // Stryker disable next-line all
  { if (isOn) fs.writeFileSync('saved', ''); }
  export function load(isOn = false) // Stryker disable next-line all
  { return isOn && fs.existsSync('saved'); }`,
  "test('saves', () => code.save()); test('loads', () => { check(!code.load()); });",
  ({ find }) => check(find('save(isOn = true').status === 'Survived' && find('load(isOn = true').status === 'Survived'),
);

const bystander = `${noteLoad('bystanders')} import './code.js'; test('idle', () => {});`;
const project = new Project({
  ...files,
  'words/code.js': times(10, (n) => `export const word${n} = 'word';`),
  'words/a.test.ts': bystander,
  'words/b.test.ts': bystander,
  'words/killer.test.ts': `import { setTimeout as wait } from 'node:timers/promises'; import * as code from './code.js';
    await wait(50);
    test('words', async () => { await wait(10); check(Object.values(code).every(Boolean)); });`,
});
const result = {};
beforeAll(async () => {
  Object.assign(result, await mutate(project, ['*/code.js', '-j', '1']));
}, 120_000);

test('the file that killed one mutant is the first to be tried on the next', () => {
  const mutants = result.mutants.filter(({ file }) => file === 'words/code.js');
  check(mutants.length === 10 && mutants.every(({ status }) => status === 'Killed'));
  // Each has its baseline, and a run with the first mutant.
  check(loadsOf('bystanders') <= 4);
});
