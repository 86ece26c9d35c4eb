// The verbs as a program has them: under plain Node, with no runner and no transform.
import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { CheckError, createChecker, optval } from 'everycheck';
import { check, equal, test, throws } from 'everycheck/test';
import { exitStatusOf } from '../../src/failure/uncaught.js';
import { Project, REPOSITORY } from '../support/project.js';

const HEAD = "import { assert, check, CheckError, DEBUG, ensure, equal, errorStop } from 'everycheck';\n";
const program = (text, env = {}) => new Project({ 'main.js': HEAD + text }).node(['main.js'], { env });

test.each([
  ["check(false, 'boom', 9)", 9, 'boom'],
  ["check(false, 'wraps', 256)", 1, 'wraps'],
  ['assert(!DEBUG)', 1, 'Assertion failed.'],
])('an uncaught %s exits with %d', async (statement, code, message) => {
  const { status, stderr, stdout } = await program(`${statement}; console.log('went on');`, { NODE_ENV: 'production' });
  check(status === code && stdout === '');
  check(stderr.replace(/at .*main/, 'at main') === `CheckError: ${message}\n  at main.js:2:1\n`);
});

test('an error has the kind, code and message of its call', async () => {
  const wanted = {
    "check(false, { msg: () => ['is', 1, { a: 'b' }], code: 4 })": "check 4 is 1 { a: 'b' }",
    'check(0)': 'check 1 Check failed.',
    'check(Promise.resolve(true))': 'check 1 The condition is a promise: await it.',
    "ensure(null, 'none', 77)": 'ensure 77 none',
    "errorStop('stop', 3)": 'check 3 stop',
    "assert(false, 'size', 2n)": 'assert 1 size 2n',
  };
  const calls = Object.keys(wanted).map(
    (call) => `try { ${call}; } catch (e) { console.log(e.kind, e.code, e.message); }`,
  );
  check(equal((await program(calls.join('\n'))).stdout.trim().split('\n'), Object.values(wanted)));
  check(equal([0, 1.5, -1, 255, 256].map(exitStatusOf), [1, 1, 1, 255, 1]));
});

test('a check in an async function keeps its code, its detail and its callers', async () => {
  const { status, stderr } = await program(
    "async function solve() { await null; check(equal({ a: 1 }, { a: 2 }), 'late', 6); }\nasync function fit() { await solve(); } fit();",
  );
  check(status === 6 && /\.a {2}1, expected 2\n {2}at async fit \(.*main\.js:3:24\)\n$/.test(stderr));
});

test('in a browser, an uncaught error is logged with its detail', () => {
  const contents =
    "import { check, equal } from './src/index.js'; check(equal(new Map([[1, 2n]]), new Map()), 'boom');";
  const [{ text }] = buildSync({ stdin: { contents, resolveDir: REPOSITORY }, bundle: true, write: false }).outputFiles;
  const [listeners, logged] = [{}, []];
  const page = {
    URL,
    console: { error: (line) => logged.push(line) },
    addEventListener: (type, fn) => (listeners[type] = fn),
  };
  check(
    throws(
      () => runInNewContext(text, page),
      (error) => !listeners.unhandledrejection({ reason: new Error('other') }) && listeners.error({ error }),
    ),
  );
  check(logged.length === 1 && /^CheckError: boom\n.*\n {2}\.get\(1\) {2}2n, not expected/.test(logged[0]));
});

test('a warning prints and goes on, every time or once', async () => {
  const { status, stderr, stdout } = await program(
    "for (const n of [1, 2]) console.log(check(false, 'each', 1, true), check(false, { msg: 'once', warn: 'once' }), check(n));",
  );
  check(status === 0 && stdout === 'false false true\n'.repeat(2));
  check(equal(stderr.match(/^Warning: .*/gm), ['Warning: each', 'Warning: once', 'Warning: each']));
});

test("other errors, and a program's own handler, are left to Node", async () => {
  const [other, handled] = await Promise.all([
    program("try { check(false, 'caught', 9); } catch {} throw new TypeError('unrelated');"),
    program(
      "process.on('uncaughtException', (error) => console.log(error instanceof CheckError, error.message, error.stack.split('\\n')[1].includes('main.js'))); check(false, 'boom', 9);",
    ),
  ]);
  check(
    other.status === 1 && /TypeError: unrelated\r?\n +at /.test(other.stderr) && !other.stderr.includes('CheckError'),
  );
  check(handled.status === 0 && handled.stdout === 'true boom true\n' && handled.stderr === '');
});

test('require loads the package, and loading it changes nothing', async () => {
  const text = `const state = () => [Reflect.ownKeys(globalThis), Reflect.ownKeys(process), process.eventNames()].flat().length;
    const before = state(); const { check } = require('everycheck'); console.log(state() - before, check(true), require('everycheck/stats').mean([1, 3]));`;
  const { stdout, stderr } = await new Project({ 'main.cjs': text }).node(['main.cjs']);
  check(stdout === '0 true 2\n' && stderr === '');
});

test('a checker keeps its failures, and throws them together', () => {
  const seen = [];
  const valid = createChecker({ name: 'form', onFailure: (error) => seen.push(error.code) });
  valid.done();
  const verdicts = [
    valid(true),
    valid(false, 'age', 12),
    valid(false, { msg: 'name', code: 13 }),
    valid(false, 'odd', 1, true),
  ];
  check(equal(verdicts, [true, false, false, false]) && equal(seen, [12, 13]));
  check(equal([valid.passed, valid.failures.length, valid.warnings.length], [1, 2, 1]));
  check(
    throws(valid.done, CheckError) &&
      throws(valid.done, { code: 12, message: /form: 2 checks failed\n {2}- age[\s\S]*- name/ }),
  );
});

test('optval replaces only undefined', () => {
  check(optval(undefined, 5) === 5);
  for (const kept of [null, 0, '', false, Number.NaN]) check(Object.is(optval(kept, 5), kept));
});
