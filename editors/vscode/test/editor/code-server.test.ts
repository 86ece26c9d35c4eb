// The packed extension in a real VS Code. One window goes through the steps in order.
import { existsSync, mkdirSync } from 'node:fs';
import { afterAll, beforeAll, check, equal, eventually, test } from 'everycheck/test';
import type { Page } from 'playwright-core';
import { Project } from '../../../../test/support/project.js';
import { startCodeServer } from '../support/code-server.js';
import { processesIn } from '../support/processes.js';
import { Workbench } from '../support/workbench.js';

const PATIENCE = { timeout: 90_000 };
const HOSTILE = '<b>b</b> **c** [d](command:workbench.action.quit) $(bug)';

const CART = `export interface Item {
  price: number;
}

export const TAX = 1.25;

export function total(items: Item[]): number {
  const net: number = items.reduce((sum, { price }) => sum + price, 0);
  if (net >= 1000) {
    return net;
  }
  return net * TAX;
}
`;

const CART_TEST = `import { writeFileSync } from 'node:fs';
import { check, describe, equal, test } from 'everycheck/test';
import { type Item, TAX, total } from './cart.js';

writeFileSync('loaded', '');
const tea: Item = { price: 60 };

describe('total', () => {
  test('adds tax', () => {
    const paid: number = 70;
    check(total([tea]) === paid);
  });
  test.each([1, 2])('of %d teas', { timeout: 1000 }, (count) => {
    const teas: Item[] = Array(count).fill(tea);
    check(total(teas) === count * 60 * TAX);
  });
});
test('an item', () => {
  check(equal(tea, { price: 65 }));
});
test(${JSON.stringify(HOSTILE)}, () => {});
`;

const project = new Project({ 'cart.ts': CART, 'cart.test.ts': CART_TEST }, { folder: 'shop' });
let server: Awaited<ReturnType<typeof startCodeServer>>;
let page: Page;
let window: Workbench;

beforeAll(async () => {
  mkdirSync(project.path('../home'));
  server = await startCodeServer(project.path('../home'));
  page = await server.open(project.root);
  window = new Workbench(page);
});
afterAll(() => server?.close());

test('the files are found without being loaded', async () => {
  await window.showTests();
  await window.expand('shop');
  await window.row('cart.test.ts').waitFor();
  check(!existsSync(project.path('loaded')));
});

test('a file is listed when it is expanded, and a name stays text', async () => {
  await window.expand('cart.test.ts', 'total');
  const labels = ['shop', 'cart.test.ts', 'total', 'adds tax', 'of 1 teas', 'of 2 teas', 'an item'];
  const wanted = labels.map((label) => `${label} (Not yet run)`);
  await eventually(async () => check(equal((await window.rows()).slice(0, -1), wanted)), PATIENCE);
  const label = page.locator('.test-explorer .monaco-list-row .label', { hasText: '**c**' });
  check((await label.innerText()) === HOSTILE && (await label.locator('a, b, .codicon').count()) === 0);
});

test('one test runs alone, and its values stand at the line of the check', async () => {
  await window.open('cart.test.ts');
  await window.click('adds tax', 'Run Test');
  await window.row('adds tax', 'Failed').waitFor();
  check((await window.row('an item', 'Not yet run').count()) === 1);
  const values = page.locator('.test-error-content-widget', { hasText: 'total([tea]) = 75' });
  check((await values.innerText()).includes('paid = 70'));
  const line = page.locator('.view-line', { hasText: /===\spaid/ });
  check(Math.abs((await values.boundingBox()).y - (await line.boundingBox()).y) < 8);
});

test('a failed equal opens a diff', async () => {
  await window.click('an item', 'Run Test');
  await window.row('an item', 'Failed').waitFor();
  await page.locator('.test-error-content-widget', { hasText: '65' }).click();
  const diff = page.locator('.test-output-peek .monaco-diff-editor');
  await diff
    .locator('.editor.original .view-line', { hasText: /price:\s65/ })
    .first()
    .waitFor();
  await diff
    .locator('.editor.modified .view-line', { hasText: /price:\s60/ })
    .first()
    .waitFor();
  check((await diff.count()) === 1);
  await page.keyboard.press('Escape');
});

test('the debugger stops in a test and in its source, with their own names and no timeout', async () => {
  const variables = page.locator('.debug-variables');
  for (const [name, line] of [
    ['cart.ts', 9],
    ['cart.test.ts', 15],
  ]) {
    await window.open(name, line);
    await window.command('Debug: Toggle Breakpoint');
    await page.locator('.monaco-editor .codicon-debug-breakpoint').waitFor();
  }
  await window.click('of 2 teas', 'Debug Test');
  await variables.getByRole('treeitem', { name: 'count, value 2' }).waitFor();
  check(!(await variables.innerText()).includes('__ec_'));
  check((await window.evaluate('TAX * teas.length')) === '2.5');
  // The test's own timeout passes while it is held.
  await page.waitForTimeout(1500);
  await window.command('Debug: Continue');
  await variables.getByRole('treeitem', { name: 'net, value 120' }).waitFor();
  await window.activeTab('cart.ts').waitFor();
  await window.command('Debug: Continue');
  await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  await window.showTests();
  await window.row('of 2 teas', 'Passed').waitFor();
});

test('a continuous run follows a fault, and its fix', async () => {
  await window.click('of 1 teas', 'Turn on Continuous Run');
  await window.row('of 1 teas', 'Passed').waitFor();
  project.write({ 'cart.ts': CART.replace('net * TAX', 'net') });
  await window.row('of 1 teas', 'Failed').waitFor();
  project.write({ 'cart.ts': CART });
  await window.row('of 1 teas', 'Passed').waitFor();
  check((await window.row('of 2 teas', 'Passed').count()) === 1);
});

test('no process is left when the window closes', async () => {
  check(processesIn(project.root).length > 0);
  await page.close();
  await eventually(() => check(equal(processesIn(project.root), [])), PATIENCE);
});
