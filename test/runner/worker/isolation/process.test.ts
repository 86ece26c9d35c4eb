import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../support/project.js';

// What one file does, and what must still hold in the next.
const LEAKS = [
  ['globalThis.leak = 1', "!('leak' in globalThis)"],
  ["process.env.LEAK = '1'", '!process.env.LEAK'],
  ['process.env = {}', '!!process.env.PATH'],
  ["process.chdir('..')", "process.cwd().endsWith('project')"],
  ['globalThis.setTimeout = globalThis.setImmediate = () => {}', 'setTimeout.length > 0'],
  ['globalThis.Date = class { static now() { return 0; } }', 'Date.now() > 0'],
  ["JSON.stringify = () => 'x'; JSON.parse = () => 1", "JSON.stringify(1) === '1'"],
  ['globalThis.console = undefined', '!!console'],
  ['console.log = 1', "typeof console.log === 'function'"],
  ["Object.prototype.toJSON = () => 'x'", '!({}).toJSON'],
  ['Array.prototype.at = () => 0', '[5].at(0) === 5'],
  ['performance.now = () => -1', 'performance.now() > 0'],
  ['globalThis.TextEncoder = 1', "typeof TextEncoder === 'function'"],
  ['globalThis.Headers.prototype.has = () => 1', "new Headers().has('a') === false"],
  ['fs.readFileSync = fs.writeSync = 1', "typeof fs.readFileSync === 'function'"],
  ['fs.promises.stat = 1', "typeof fs.promises.stat === 'function'"],
  ['process.stdout.write = () => 1', "process.stdout.write('') === true"],
  ["process.on('SIGUSR2', () => {})", "process.listenerCount('SIGUSR2') === 0"],
  ["process.removeAllListeners('uncaughtException')", "process.listenerCount('uncaughtException') > 0"],
  [
    'setInterval(() => { globalThis.tick = 1; }, 150).unref()',
    'await new Promise((resolve) => setTimeout(() => resolve(!globalThis.tick), 200))',
  ],
  ['process.chdir = process.hrtime.bigint = 1', 'process.chdir !== 1 && process.hrtime.bigint !== 1'],
  ['process.stdin.isTTY = true', '!process.stdin.isTTY'],
  ["process.getBuiltinModule('os').type = 1", "process.getBuiltinModule('os').type !== 1"],
  [
    "mock.method((await import('node:module')).createRequire(import.meta.url)('url'), 'format', () => 1); await import('node:url')",
    "(await import('node:url')).format('a:b') === 'a:b'",
  ],
  ['state.count++; shared.count++', 'state.count === 0 && shared.count === 0'],
  ["Object.defineProperty(globalThis, Symbol.for('mark'), { value: 1 })", "!(Symbol.for('mark') in globalThis)"],
  ["Object.defineProperty(Math, 'abs', { writable: false })", "Object.getOwnPropertyDescriptor(Math, 'abs').writable"],
  ["Object.defineProperty(process, 'platform', { value: 'aix' })", "process.platform !== 'aix'"],
  ['delete globalThis.structuredClone; Object.prototype.get = 1', 'structuredClone(1) === 1 && !({}).get'],
  ["process.env.TZ = 'Pacific/Chatham'", 'new Date(0).getTimezoneOffset() % 30 === 0'],
  ["process.argv.push('more'); process.title = 'other'", "process.argv.length === 2 && process.title !== 'other'"],
  ["process.stdout.on('resize', () => {})", "process.stdout.listenerCount('resize') === 0"],
  ["node('events').defaultMaxListeners = 1", "node('events').defaultMaxListeners === 10"],
  ["node('util').inspect.defaultOptions.depth = 9", "node('util').inspect.defaultOptions.depth === 2"],
  ["node('http').globalAgent.maxSockets = 1", "node('http').globalAgent.maxSockets === Infinity"],
  ["node('dns').setDefaultResultOrder('ipv4first')", "node('dns').getDefaultResultOrder() === 'verbatim'"],
  ["node('diagnostics_channel').subscribe('c', () => {})", "!node('diagnostics_channel').hasSubscribers('c')"],
  [
    "node('async_hooks').createHook({ init() { globalThis.hooked = 1; } }).enable()",
    '(await new Promise(setImmediate), !globalThis.hooked)',
  ],
  ["performance.mark('m')", "performance.getEntriesByType('mark').length === 0"],
  [
    'AbortSignal.timeout(150).onabort = () => { globalThis.late = 1; throw 1; }',
    'await new Promise((resolve) => setTimeout(() => resolve(!globalThis.late), 200))',
  ],
];

// What cannot be undone, and so costs a worker.
const LASTING_LEAKS = [
  ['Object.freeze(Math)', '!Object.isFrozen(Math)'],
  ["Object.defineProperty(globalThis, 'fixed', { value: 1 })", "!('fixed' in globalThis)"],
  [
    "fs.watch('.', () => { throw 1; }).unref()",
    "!fs.writeFileSync('touched', '') && await new Promise((resolve) => setTimeout(resolve, 20, true))",
  ],
  ["node('net').createServer().listen(0, '127.0.0.1').unref()", 'true'],
];

test.each([
  ['in the same worker', LEAKS, 0],
  ['in a new worker', LASTING_LEAKS, LASTING_LEAKS.length],
])(
  'a file that changes the process has a right report, and the next sees none of it %s',
  async (_, leaks, replaced) => {
    const head =
      "import fs from 'node:fs'; import { state } from './state.js'; import shared from './shared.cjs'; const node = process.getBuiltinModule;";
    const files = { 'state.ts': 'export const state = { count: 0 };', 'shared.cjs': 'exports.count = 0;' };
    for (const [index, [leak, holds]] of leaks.entries()) {
      const number = String(index).padStart(2, '0');
      files[`${number}a.test.ts`] =
        `${head} test('leaks', async () => { ${leak}; await null;\ncheck(1 + 1 === ${index} + 3, 'planted'); });`;
      files[`${number}b.test.ts`] = `${head} test('is clean', async () => { check(${holds}); });`;
    }
    const report = await new Project(files).report(['--jobs', '1']);
    check(
      equal(
        report.problems,
        leaks.map((_, index) => `leaks:2 1 + 1 === ${index} + 3 planted`),
      ),
    );
    check(report.counts.passed === leaks.length);
    const causes = report.files.flatMap(({ replacedWorkers = [] }) => replacedWorkers);
    check(causes.length === replaced, causes);
  },
);

test('a worker is reused unless --isolate process is given', async () => {
  const file = `import count from 'counter'; import util from 'node:util'; import http from 'node:http';
    test('t', async () => { console.log(process.pid, count()); new TextEncoder(); util.parseArgs; crypto.randomUUID();
      mock.method(Math, 'random'); mock.timers.enable(); });`;
  const project = new Project({
    'node_modules/counter/index.js': 'let count = 0; module.exports = () => ++count;',
    'a.test.ts': file,
    'b.test.ts': file,
  });
  const seen = async (...flags) =>
    (await project.report(['--jobs', '1', ...flags])).tests.map(({ output }) => output.match(/^(\d+) (\d)$/m).slice(1));
  const [[first, second], [third, fourth]] = await Promise.all([seen(), seen('--isolate', 'process')]);
  check(first[0] === second[0] && second[1] === '1');
  check(third[0] !== fourth[0] && fourth[1] === '1');
});

test('output is shown with the test that wrote it', async () => {
  const report = await new Project({
    'a.test.ts': `import { execFileSync } from 'node:child_process'; import fs from 'node:fs';
      console.log('loading');
      test('late', () => { setTimeout(() => console.error('from a timer'), 150); });
      test('streams', async () => { process.stdout.write(Buffer.from('é')); await new Promise((resolve) => process.stderr.write('21', 'hex', resolve));
        await new Promise((resolve) => setTimeout(resolve, 100)); });
      test('raw', () => { fs.writeSync(1, 'raw '); execFileSync(process.execPath, ['-p', '"child"'], { stdio: 'inherit' }); });`,
  }).report();
  check(
    equal(
      report.tests.map(({ output }) => output),
      ['from a timer\n', 'é!', 'raw child\n'],
    ),
  );
  check(report.files[0].output === 'loading\n');
});
