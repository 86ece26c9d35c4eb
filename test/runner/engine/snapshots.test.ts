// Which key a snapshot has, and what becomes of the stored ones. Printing and writing are tested with the command.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, check, equal, mockModule, test } from 'everycheck/test';
import { currentScope } from '../../../runner/engine/current.js';
import { finishSnapshots } from '../../../runner/engine/snapshots/load.js';
import { storeOf } from '../../../runner/engine/snapshots/store.js';
import { JEST, VITEST } from '../../../runner/engine/snapshots/style.js';
import { counts, HEADER, snap } from '../worker/snapshots/project.js';
import { parts } from './fake-host.js';
import { simulate, thrower } from './simulate.js';

// The tally saves snapshots by a part of the built package.
mockModule('../../../compiler/installation.js', (actual) => ({
  ...actual(),
  bundlePath: (name) => `${import.meta.dirname}/../../../dist/bin/${name}.cjs`,
}));
parts.snapshots = { storeOf };

const FOLDER = mkdtempSync(join(tmpdir(), 'everycheck-test-'));
afterAll(() => rmSync(FOLDER, { recursive: true }));

const UPDATE = { updatesSnapshots: true };

/** Simulates files whose tools include `snapshot`. `stored` is what each file has stored, and `read` gives that afterwards. */
async function withSnapshots(define, stored, { style, ...settings } = {}) {
  const root = mkdtempSync(join(FOLDER, 'project-'));
  const pathOf = (name) => join(root, '__snapshots__', `${name}.snap`);
  const isOne = typeof define === 'function';
  const definers = Object.entries(isOne ? { 'a.test.ts': define } : define);
  mkdirSync(join(root, '__snapshots__'));
  for (const [name] of stored ? definers : [])
    writeFileSync(pathOf(name), typeof stored === 'string' ? stored : snap(stored));
  const equip = (own) => (tools) => {
    if (style) storeOf(tools.run).useStyle(style);
    const snapshot = (value) => {
      const mismatch = storeOf(tools.run).match(currentScope(), String(value));
      if (mismatch) tools.fail(mismatch.message);
    };
    return own({ ...tools, root, snapshot, takes: (value) => () => snapshot(value) });
  };
  const equipped = isOne ? equip(define) : Object.fromEntries(definers.map(([name, own]) => [name, equip(own)]));
  const result = await simulate(equipped, { root, finish: finishSnapshots, ...settings });
  const read = (name = 'a.test.ts') => (existsSync(pathOf(name)) ? readFileSync(pathOf(name), 'utf8') : undefined);
  return { ...result, read, statuses: result.tests.map(({ status }) => status) };
}

test.each([
  ['is skipped', ({ it }) => it.skip('a', () => {})],
  ['skips', ({ it, skip }) => it('a', () => skip())],
  ['throws', ({ it }) => it('a', thrower('early'))],
  ['has a known issue', ({ it, knownIssue }) => it('a', () => knownIssue('bug', thrower('early')))],
  ['crashes', ({ it, crash }) => it('a', crash)],
  ['hangs', ({ it, never }) => it('a', never)],
  ['is a group that throws', ({ group }) => group('a', thrower('early'))],
  ['is left out', ({ it }) => it('a', () => {}), { grep: 'before|z' }],
])('--update keeps the snapshots of a test that %s', async (_, middle, settings) => {
  const kept = { 'a > own 1': '1', 'a 1': '1', 'a 2': '1' };
  const define = (tools) => {
    tools.it('before', tools.takes(2));
    middle(tools);
    tools.it('z', tools.takes(2));
  };
  const { read, file } = await withSnapshots(
    define,
    { ...kept, 'before 1': '1', 'z 1': '1' },
    { ...UPDATE, ...settings },
  );
  check(equal(read(), snap({ ...kept, 'before 1': '2', 'z 1': '2' })) && equal(file.snapshots, counts({ changed: 2 })));
});

test.each([
  ['cannot be loaded', thrower('early'), {}],
  ['is only listed', () => {}, { list: true }],
  [
    'stops by --bail',
    ({ it }) => {
      it('a', thrower('no'));
      it('b', () => {});
    },
    { assignment: { bail: 1 } },
  ],
  [
    'has .only',
    ({ it, takes }) => {
      it.only('a', takes(1));
      it('b', () => {});
    },
    {},
  ],
])('--update removes nothing of a file that %s', async (_, define, settings) => {
  const stored = { 'a 1': '1', 'b 1': '2' };
  check((await withSnapshots(define, stored, { ...UPDATE, ...settings })).read() === snap(stored));
});

test("obsolete snapshots are counted, and go with --update, but never another tool's", async () => {
  const some = ({ it, takes }) => {
    it('t', takes(1));
    it.skip('u', () => {});
  };
  const none = ({ it }) => it('t', () => {});
  const stored = snap({ 'gone 1': '1', 't 1': '1', 't 2': '1' }, JEST.layout.header);
  const plain = await withSnapshots(some, stored);
  check(equal(plain.file.snapshots, counts({ obsolete: 2 })) && equal(plain.statuses, ['passed', 'skipped']));
  check(
    (await withSnapshots(some, stored.replaceAll('\n', '\r\n'), UPDATE)).read() ===
      snap({ 't 1': '1' }, JEST.layout.header),
  );
  check((await withSnapshots(none, { 't 1': '1' }, UPDATE)).read() === undefined);
  check((await withSnapshots(none, stored, UPDATE)).read() === stored);
});

test('a style may fail a file for obsolete snapshots or a wrong header, and says when one is written', async () => {
  const define = ({ it, takes }) => it('t', takes(1));
  const linesOf = async (style, stored, settings) =>
    (await withSnapshots(define, stored, { style: { ...VITEST, ...style }, ...settings })).lines.join();
  const [fails, stale] = [{ failsObsolete: () => true }, { 'gone 1': '1', 't 1': '1' }];
  check(/^a.test.ts: failed \(1 obsolete snapshot\./.test(await linesOf(fails, stale)));
  check(
    (await linesOf(fails, stale, UPDATE)) === 't: passed' && (await linesOf(fails, { 't 1': '1' })) === 't: passed',
  );
  check(/must start with/.test(await linesOf({ requiredHeader: /Jest/ }, stale, { isCi: true })));
  check((await linesOf({ requiredHeader: /Jest/ }, stale)) === 't: passed');
  check(/is missing\. Run/.test(await linesOf({ writesMissing: 'never' })));
  check(/none is written where CI is set/.test(await linesOf({}, undefined, { isCi: true })));
  check((await linesOf({ writesMissing: 'always' }, undefined, { isCi: true })) === 't: passed');
});

test('a style may leave empty titles out of keys, and trim files', async () => {
  const style = { ...VITEST, omitsEmptyTitles: true, trimsFiles: true };
  const { read, statuses } = await withSnapshots(
    ({ it, group, takes, run, root }) => {
      group('g', () => group('', () => it('t', takes(1))));
      writeFileSync(join(root, 'page.txt'), 'text\n');
      it('file', () =>
        void check(storeOf(run).matchFile(currentScope(), ' text', join(root, 'page.txt')) === undefined));
    },
    undefined,
    { style },
  );
  check(read() === snap({ 'g > t 1': '1' }) && equal(statuses, ['passed', 'passed']));
});

test('nothing is written for a failure that is expected', async () => {
  const rules = { beginAttempt: ({ attempt }) => attempt.expectFailures(true) };
  check(
    (await withSnapshots(({ it, takes }) => it('t', takes(1)), undefined, { rules, ...UPDATE })).read() === undefined,
  );
});

test('retries, namesakes and overlapping tests keep their own keys, in any order', async () => {
  const define = ({ it, snapshot, sleep }) => {
    let tries = 0;
    it('retried', { retries: 1 }, () => {
      snapshot(`first ${tries}`);
      if (tries++ === 0) throw new Error('once');
      snapshot('second');
    });
    for (const value of [1, 2, 3])
      it('t', () => {
        snapshot(value);
        return snapshot(-value);
      });
    for (const ms of [30, 1]) it.concurrent('u', () => sleep(ms).then(() => snapshot(ms)));
  };
  const stored = (values) => {
    const namesakes = Object.fromEntries(values.map((value, index) => [`t ${index + 1}`, value]));
    return snap({ 'retried 1': 'first 1', 'retried 2': 'second', ...namesakes, 'u 1': '30', 'u 2': '1' });
  };
  for (const seed of [undefined, 1, 2]) {
    check(
      equal(
        (await withSnapshots(define, undefined, { seed, isReversed: seed === 2 })).read(),
        stored([1, -1, 2, -2, 3, -3]),
      ),
    );
    const { tests } = await withSnapshots(define, stored([2, -2, 1, -1, 3, -3]), {
      seed,
      isReversed: seed === 2,
      isCi: true,
    });
    const failed = tests.flatMap(({ id, status }) => (status === 'failed' ? id : []));
    check(equal(failed.sort(), ['a.test.ts::t', 'a.test.ts::t#2']));
  }
});

test.each([
  [({ it }) => it.skip('t', () => {}), 2, /skipped,t: passed/],
  [({ it }) => it.skip('t', () => {}), 3, /skipped,t: failed .*Give the tests different names/],
  [({ it, crash }) => it('t', crash), 2, /crashed\),t: passed/],
])("a test never overwrites a namesake's snapshot %#", async (first, value, wanted) => {
  const stored = { 't 1': '1', 't 2': '2' };
  const { lines, read } = await withSnapshots(
    (tools) => {
      first(tools);
      tools.it('t', tools.takes(value));
    },
    stored,
    UPDATE,
  );
  check(wanted.test(lines.join()) && read() === snap(stored));
});

test('of several files each has its own snapshots, and one that fails to load loses none', async () => {
  const taking =
    (value) =>
    ({ it, takes }) =>
      it('t', takes(value));
  const stored = { 'gone 1': '1', 't 1': '0' };
  const { read, outcomes } = await withSnapshots(
    { 'a.js': taking(1), 'b.js': taking(2), 'c.js': thrower('no') },
    stored,
    UPDATE,
  );
  check(equal(['a.js', 'b.js', 'c.js'].map(read), [snap({ 't 1': '1' }), snap({ 't 1': '2' }), snap(stored)]));
  check(
    equal(
      outcomes.map(({ file }) => file.snapshots?.changed),
      [1, 1, undefined],
    ),
  );
});

test.each([
  [4, `${HEADER}\n\nexports[\`t 1\`] = \`\n<<<<<<< ours\n1\n=======\n2\n>>>>>>> theirs\n\`;\n`],
  [3, `${HEADER}\n\nthrow new Error('ran');\n`],
  [2, `${HEADER}\nexports[\`t 1\`] = \`\${1}\`;\n`],
  [5, `${HEADER}\n\n\n\nexports[\`t 1\`] = \`1`],
])(
  'a file that is no plain snapshot file is named with its line %d, never run, and left as it is',
  async (line, text) => {
    const { lines, read } = await withSnapshots(({ it, takes }) => it('t', takes(1)), text, UPDATE);
    check(lines[0].startsWith(`t: failed (__snapshots__/a.test.ts.snap:${line}: `) && read() === text);
  },
);
