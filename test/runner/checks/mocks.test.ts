import { test } from 'everycheck/test';
import { checkCases, PASSES } from './cases.js';

const TIMERS = [
  'void (async () => { for (const ms of [100, 200, 400]) { await wait(ms); log.push(Date.now()); } })(); await tick(300); seen(100, 300); await tick(399); seen(100, 300); await tick(1); seen(100, 300, 700);',
  "setTimeout(async () => { await null; await null; log.push('a'); }, 5); setTimeout(() => log.push('b'), 5); await tick(5); seen('a', 'b');",
  "let late; setTimeout(() => clearTimeout(late), 5); late = setTimeout(() => log.push('late'), 5); await tick(9); seen();",
  'const poll = setInterval((step) => log.push(Date.now() * step) === 3 && clearInterval(poll), 10, 2); await tick(1e9); seen(20, 40, 60); check(Date.now() === 1e9);',
  'void (async () => { await promises.setTimeout(7); await promises.setTimeout(7); log.push(Date.now()); })(); await tick(20); seen(14);',
  'void (async () => { for (;;) { await wait(0); log.push(Date.now()); } })(); await tick(2); seen(0, 1, 2);',
  "setTimeout(() => setImmediate(() => log.push('now')), 3); await tick(3); seen('now');",
  'mock.timers.setTime(50); mock.timers.tick(5); setTimeout(() => log.push(Date.now()), 5); await tick(20); seen(60);',
  'setTimeout(fail, 1); check(await rejects(tick(5), RangeError)); check(await rejects(tick(-1), /expected a number/));',
  'const first = tick(1); check(await rejects(tick(1), /still running/)); await first; mock.timers.reset(); check(await rejects(tick(1), /enable/));',
].map((code) => [
  `mock.timers.enable(); const log = []; const seen = (...wanted) => check(equal(log, wanted)); const tick = (ms) => mock.timers.tickAsync(ms); ${code}`,
  PASSES,
]);

const FRESH = `check(equal([send.mock.callCount(), Mailer.prototype.flush.mock.callCount(), now.mock.calls.length, held.callCount()], [0, 0, 0, 0]));
  check(equal([send(), send(), new Mailer().flush(), now(), now(), zone()], [undefined, undefined, undefined, 'first', 5, 'UTC']));`;
const SPOIL = `send.mock.mockImplementation(() => 1); send.mock.resetCalls(); send.mock.mockImplementationOnce(() => 2, 1); now.mock.mockImplementation(() => 6);
  zone.mock.mockImplementation(() => 'CET'); check(send() === 1 && held.callCount() === 1 && new Mailer() instanceof Mailer);`;

const MODULES = [
  [FRESH + SPOIL, PASSES],
  [FRESH + SPOIL, PASSES],
  [FRESH, PASSES],
  ["const { open } = await import('./late.js'); check(open() === 3 && open.mock.callCount() === 1);", PASSES],
  [
    "const { open } = await import('./late.js'); open(9); check(open.mock.callCount() === 0);",
    /called once: \(9\) returned 3/,
  ],
];

test('tickAsync lets promises settle between timers, and each test finds the mocks of modules as new', async () => {
  const head = `import promises from 'node:timers/promises';
    import { Mailer, send } from './mailer.js'; import { now, zone } from './clock.js';
    mockModule('./mailer.js');
    mockModule('./clock.js', () => { const now = mock.fn(() => 5); now.mock.mockImplementationOnce(() => 'first'); return { now, zone: mock.fn() }; });
    mockModule('./late.js', async () => { await null; return { open: mock.fn(() => 0, () => 3) }; });
    const held = send.mock; zone.mock.mockImplementation(() => 'UTC');`;
  const files = {
    'mailer.ts': 'export const send = () => 0; export class Mailer { flush() { return 0; } }',
    'clock.ts': 'export const now = () => 0; export const zone = () => 0;',
    'late.ts': 'export const open = () => 0;',
  };
  await checkCases([...TIMERS, ...MODULES], { head, files });
});
