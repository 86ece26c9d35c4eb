// Each kind of state that a test file can change in a Node process: what one file does, and what holds in a new process.
// `node` is process.getBuiltinModule, `proto` is Object.getPrototypeOf, and `sleep` waits. A third item says when it applies.

const marked = (object, when) => [`(${object}).leak = 1`, `!('leak' in (${object}))`, when];
const stubbed = (object, method, when) => [
  `(${object}).${method} = Object.assign(() => 1, { isStub: true })`,
  `!(${object}).${method}.isStub`,
  when,
];
const late = (start) => [start, "(await sleep(130), !('late' in globalThis))"];
const FIRE = '() => { globalThis.late = 1; }';

/** These are undone, and the worker goes on. */
export const UNDONE = [
  // Globals and the language's own objects.
  ['globalThis.leak = 1', "!('leak' in globalThis)"],
  ["(0, eval)('var declared = 1')", "!('declared' in globalThis)"],
  ['globalThis.setTimeout = globalThis.setImmediate = () => {}', 'setTimeout.length > 0'],
  ['globalThis.Date = class { static now() { return 0; } }', 'Date.now() > 0'],
  ["JSON.stringify = () => 'x'; JSON.parse = () => 1", "JSON.stringify(1) === '1'"],
  ['globalThis.console = undefined', '!!console'],
  ["Object.prototype.toJSON = () => 'x'", '!({}).toJSON'],
  ['Array.prototype.at = () => 0', '[5].at(0) === 5'],
  ['globalThis.TextEncoder = 1', "typeof TextEncoder === 'function'"],
  ['Headers.prototype.has = () => 1', "new Headers().has('a') === false"],
  ['delete globalThis.structuredClone; Object.prototype.get = 1', 'structuredClone(1) === 1 && !({}).get'],
  ["Object.defineProperty(globalThis, Symbol.for('mark'), { value: 1 })", "!(Symbol.for('mark') in globalThis)"],
  ["Object.defineProperty(Math, 'abs', { writable: false })", "Object.getOwnPropertyDescriptor(Math, 'abs').writable"],
  ['Object.setPrototypeOf(Math, null)', 'Math instanceof Object'],
  ['Error.stackTraceLimit = 1', 'Error.stackTraceLimit > 1'],
  stubbed('Intl.DateTimeFormat.prototype', 'resolvedOptions'),
  stubbed('proto(Int8Array).prototype', 'fill'),
  stubbed('WebAssembly', 'validate'),
  // Properties of functions.
  marked('Date.now'),
  marked('fetch'),
  stubbed('fs.realpathSync', 'native'),
  stubbed('process.hrtime', 'bigint'),
  stubbed("node('assert').strict", 'equal'),
  ["fs.stat[node('util').promisify.custom] = () => 1", "!fs.stat[node('util').promisify.custom]"],
  ["Object.defineProperty(setTimeout, 'clock', { value: 1, configurable: true })", '!setTimeout.clock'],
  // Classes that no global or export leads to.
  marked('proto(async () => {})'),
  marked('proto(function* () {}).prototype'),
  marked('proto(async function* () {}).prototype'),
  marked("proto(''.matchAll(/a/g))"),
  marked('proto([].values().map(String))', '[].values().map'),
  marked('proto(setTimeout(() => {}))'),
  marked('proto(setImmediate(() => {}))'),
  stubbed("proto(await fs.promises.open('package.json'))", 'readFile'),
  stubbed("proto(await node('fs/promises').open('package.json'))", 'stat'),
  marked("proto(((watcher) => (watcher.close(), watcher))(fs.watch('.')))"),
  marked("proto(node('crypto').createSecretKey('a'))"),
  marked("proto(node('perf_hooks').createHistogram())"),
  marked("proto(node('async_hooks').createHook({}))"),
  marked("proto(node('timers/promises').scheduler)"),
  // Objects behind getters.
  stubbed("node('crypto').webcrypto.subtle", 'verify'),
  stubbed('proto(crypto.subtle)', 'digest'),
  stubbed('crypto', 'randomUUID'),
  stubbed('performance', 'now'),
  stubbed('fs.promises', 'stat'),
  stubbed("node('dns').promises", 'lookup'),
  stubbed("node('stream').promises", 'pipeline'),
  ['process.report.compact = true', '!process.report.compact'],
  marked('navigator', 'globalThis.navigator'),
  ["sessionStorage.setItem('a', '1')", "sessionStorage.getItem('a') === null", 'globalThis.sessionStorage'],
  // Tables and settings inside Node's modules.
  ['fs.readFileSync = fs.writeSync = 1', "typeof fs.readFileSync === 'function'"],
  ["node('http').METHODS.push('BREW')", "!node('http').METHODS.includes('BREW')"],
  ["node('http').STATUS_CODES[200] = 'Fine'", "node('http').STATUS_CODES[200] === 'OK'"],
  ["node('http').globalAgent.maxSockets = 1", "node('http').globalAgent.maxSockets === Infinity"],
  ["node('http').globalAgent = new (node('http').Agent)()", "node('http').globalAgent.keepAlive"],
  ["node('https').globalAgent.options.ca = 'x'", "!node('https').globalAgent.options.ca"],
  ["node('http').globalAgent.on('own', () => {})", "node('http').globalAgent.listenerCount('own') === 0"],
  ["node('cluster').setupPrimary({ silent: true })", "!node('cluster').settings.silent"],
  ["node('events').defaultMaxListeners = 1", "node('events').defaultMaxListeners === 10"],
  ["node('events').setMaxListeners(1)", "node('events').defaultMaxListeners === 10"],
  ["node('events').captureRejections = true", "!node('events').captureRejections"],
  ["node('util').inspect.defaultOptions.depth = 9", "node('util').inspect.defaultOptions.depth === 2"],
  ["node('util').inspect.defaultOptions = { sorted: true }", "!node('util').inspect.defaultOptions.sorted"],
  ["node('util').inspect.colors.red[0] = 1", "node('util').inspect.colors.red[0] === 31"],
  ["node('buffer').INSPECT_MAX_BYTES = 1", "node('buffer').INSPECT_MAX_BYTES === 50"],
  ["node('tls').DEFAULT_MIN_VERSION = 'TLSv1'", "node('tls').DEFAULT_MIN_VERSION !== 'TLSv1'"],
  marked("node('os').constants.errno"),
  marked('fs.constants'),
  stubbed("node('path').win32", 'join'),
  stubbed("node('util').types", 'isDate'),
  stubbed("node('net').Socket.prototype", 'connect'),
  // State behind functions.
  ["node('dns').setDefaultResultOrder('ipv4first')", "node('dns').getDefaultResultOrder() === 'verbatim'"],
  ["node('dns').promises.setDefaultResultOrder('ipv4first')", "node('dns').getDefaultResultOrder() === 'verbatim'"],
  [
    "node('dns').setServers(['127.0.0.9'])",
    "node('dns').promises.getServers()[0] !== '127.0.0.9' && node('dns').getServers()[0] !== '127.0.0.9'",
  ],
  ["node('net').setDefaultAutoSelectFamily(false)", "node('net').getDefaultAutoSelectFamily()"],
  ["node('stream').setDefaultHighWaterMark(true, 1)", "node('stream').getDefaultHighWaterMark(true) === 16"],
  ["node('worker_threads').setEnvironmentData('a', 1)", "!node('worker_threads').getEnvironmentData('a')"],
  ["node('diagnostics_channel').subscribe('c', () => {})", "!node('diagnostics_channel').hasSubscribers('c')"],
  [`node('async_hooks').createHook({ init: ${FIRE} }).enable()`, "(await sleep(1), !('late' in globalThis))"],
  [
    `new PerformanceObserver(${FIRE}).observe({ type: 'mark' })`,
    "(performance.mark('a'), await sleep(20), !('late' in globalThis))",
  ],
  [
    `performance.addEventListener('own', ${FIRE})`,
    "(performance.dispatchEvent(new Event('own')), !('late' in globalThis))",
  ],
  ["performance.mark('m'); performance.measure('n')", 'performance.getEntries().length === 0'],
  [
    "console.count('c')",
    "(console.count('c'), printed(() => console.count('c')) === 'c: 2\\n' && !console.countReset('c'))",
  ],
  ['console.group()', "printed(() => console.log('a')) === 'a\\n'"],
  ["node('vm').runInThisContext('(() => { const inner = 1; })()'); globalThis.leak = 1", '!globalThis.leak'],
  // The process.
  ["process.env.LEAK = '1'", '!process.env.LEAK'],
  ['process.env = {}', '!!process.env.PATH'],
  ["process.env.TZ = 'Pacific/Chatham'", 'new Date(0).getTimezoneOffset() % 30 === 0'],
  ["process.chdir('..')", "process.cwd().endsWith('project')"],
  ['process.umask(0o777)', 'process.umask() !== 0o777', "process.platform !== 'win32'"],
  ["Object.defineProperty(process, 'platform', { value: 'aix' })", "process.platform !== 'aix'"],
  ["process.argv.push('more'); process.title = 'other'", "process.argv.length === 2 && process.title !== 'other'"],
  ["process.versions.own = '1'", '!process.versions.own'],
  ["process.on('SIGUSR2', () => {})", "process.listenerCount('SIGUSR2') === 0"],
  ["process.removeAllListeners('uncaughtException')", "process.listenerCount('uncaughtException') > 0"],
  ['process.setMaxListeners(1)', 'process.getMaxListeners() === 10'],
  ['process.setSourceMapsEnabled(true)', '!process.sourceMapsEnabled'],
  ['process.setUncaughtExceptionCaptureCallback(() => {})', '!process.hasUncaughtExceptionCaptureCallback()'],
  stubbed('process.stdout', 'write'),
  ["process.stdout.on('resize', () => {})", "process.stdout.listenerCount('resize') === 0"],
  ['process.stdout.cork()', 'process.stdout.writableCorked === 0'],
  ['process.stdin.isTTY = true', '!process.stdin.isTTY'],
  ["await new Promise((resolve) => process.stdin.on('end', resolve).resume())", '!process.stdin.readableEnded'],
  // Work that is pending.
  late(`setInterval(${FIRE}, 110).unref()`),
  late(`AbortSignal.timeout(110).onabort = ${FIRE}`),
  late(`node('timers/promises').setTimeout(110, 0, { ref: false }).then(${FIRE})`),
  late(`node('timers/promises').setInterval(110, 0, { ref: false }).next().then(${FIRE})`),
  [
    `Object.assign(new BroadcastChannel('c'), { onmessage: ${FIRE} }).unref()`,
    "(((channel) => (channel.postMessage(1), channel.close()))(new BroadcastChannel('c')), await sleep(20), !('late' in globalThis))",
  ],
  // Modules.
  ['state.count++; shared.count++', 'state.count === 0 && shared.count === 0'],
  [
    "(await import('data:text/javascript,export default []')).default.push(1)",
    "(await import('data:text/javascript,export default []')).default.length === 0",
  ],
  ["require.extensions['.own'] = () => {}", "!require.extensions['.own']"],
  ["process.env.NODE_PATH = process.cwd() + '/lib'; node('module')._initPaths()", "fails(() => require('helper'))"],
];

/** These cannot be undone, and each costs a worker. */
export const LASTING = [
  ['Object.freeze(Math)', '!Object.isFrozen(Math)'],
  ["Object.defineProperty(globalThis, 'fixed', { value: 1 })", "!('fixed' in globalThis)"],
  ["node('vm').runInThisContext('const DECLARED = 1')", "typeof DECLARED === 'undefined'"],
  ["node('util').deprecate(() => {}, 'old', 'OWN1')()", "await warns(node('util').deprecate(() => {}, 'old', 'OWN1'))"],
  [`node('v8').promiseHooks.onInit(${FIRE})`, "(await sleep(1), !('late' in globalThis))"],
  ['fs.closeSync(0)', '!fails(() => fs.fstatSync(0))', "process.platform !== 'win32'"],
  [`fs.watch('.', ${FIRE}).unref()`, "(fs.writeFileSync('touched', ''), await sleep(20), !('late' in globalThis))"],
];

/** What every file of the probes begins with. */
export const HEAD = `import fs from 'node:fs'; import { state } from './state.js'; import shared from './shared.cjs';
  import { fails, node, printed, proto, sleep, warns } from './tools.js'; const require = node('module').createRequire(import.meta.url);`;

export const SUPPORT = {
  'state.ts': 'export const state = { count: 0 };',
  'shared.cjs': 'exports.count = 0;',
  'lib/helper.js': '',
  'tools.js': `export const [node, proto] = [process.getBuiltinModule, Object.getPrototypeOf];
    export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    export function fails(work) { try { work(); } catch { return true; } }
    export function printed(work) { let all = ''; process.stdout.write = (text) => { all += text; }; work(); return all; }
    export async function warns(work) { let heard; process.on('warning', () => { heard = true; }); work(); await sleep(1); return heard; }`,
};
