// Times the packed extension in code-server: a repeated click on one test, and a run of 5,000 tests.
// After `npm run pack:vscode`, with code-server on the PATH:  npm run bench --prefix editors/vscode
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { loadavg, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { startCodeServer } from '../test/support/code-server.js';
import { Workbench } from '../test/support/workbench.js';

const CLICKS = 7;
const top = mkdtempSync(join(tmpdir(), 'everycheck-bench-'));

/** 40 files of 100 tests, and a table of 1,000 rows of which a tenth fail. */
function createProject(name: string, module: string, extra: Record<string, string>): string {
  const head = `import { test } from '${module}'; import assert from 'node:assert'; import fs from 'node:fs';\n`;
  const hundred = Array.from({ length: 100 }, (_, n) => `test('t${n}', () => { assert.equal(${n}, ${n}); });`);
  const files = {
    'package.json': '{ "type": "module" }',
    'a.test.ts': `${head}test('turns', () => { assert(fs.readFileSync(${JSON.stringify(join(top, 'state'))}, 'utf8') === 'Passed'); });`,
    'table.test.ts': `${head}test.each(Array.from({ length: 1000 }, (_, n) => n))('row %d', (n) => { assert(n % 10); });`,
    ...Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`unit/${n}.test.ts`, head + hundred.join('\n')])),
    ...extra,
  };
  for (const [path, text] of Object.entries({ ...files, 'node_modules/.keep': '' })) {
    mkdirSync(dirname(join(top, name, path)), { recursive: true });
    writeFileSync(join(top, name, path), text);
  }
  symlinkSync(join(import.meta.dirname, '../../..'), join(top, name, 'node_modules/everycheck'));
  return join(top, name);
}

/** The CPU time of all processes below one, from Linux's counts in hundredths of a second. */
function cpuMs(parent: number): number {
  const read = (path: string): string[] => (existsSync(path) ? readFileSync(path, 'utf8').trim().split(' ') : []);
  const children = read(`/proc/${parent}/task/${parent}/children`).filter(Boolean);
  const ticksOf = (id: string): number =>
    read(`/proc/${id}/stat`)
      .slice(-39, -35)
      .reduce((sum, ticks) => sum + Number(ticks), 0);
  return children.reduce((sum, id) => sum + 10 * ticksOf(id) + cpuMs(Number(id)), 0);
}

/** From a click until the view has some text, on the page's own clock, with the longest time that the page was blocked. */
async function time(window: Workbench, label: string, selector: string, text: string) {
  const timing = window.page.evaluate(
    ([selector, text]) =>
      new Promise((resolve) => {
        let [start, blocked] = [0, 0];
        addEventListener('click', ({ timeStamp }) => (start = timeStamp), { once: true, capture: true });
        const tasks = new PerformanceObserver((list) => {
          blocked = Math.max(blocked, ...list.getEntries().map(({ duration }) => duration));
        });
        tasks.observe({ type: 'longtask' });
        const look = () => {
          if (!start || !document.querySelector(selector)?.textContent.includes(text))
            return requestAnimationFrame(look);
          tasks.disconnect();
          resolve({ ms: Math.round(performance.now() - start), blocked });
        };
        look();
      }),
    [selector, text],
  );
  const before = cpuMs(process.pid);
  await window.click(label, 'Run Test');
  return { ...(await timing), cpu: cpuMs(process.pid) - before };
}

async function measure(window: Workbench, name: string): Promise<void> {
  await window.showTests();
  await window.expand(name, 'table.test.ts');
  await window.open('table.test.ts');
  const all = await time(window, name, '.result-summary', '4901/5001');
  console.log(
    `${name}: 5,001 tests in ${all.ms} ms (${all.cpu} of CPU); the window was blocked for at most ${all.blocked}`,
  );
  await window.expand('a.test.ts');
  await window.open('a.test.ts');
  const clicks: { ms: number; cpu: number }[] = [];
  for (let click = 0; click <= CLICKS; click++) {
    // The verdict changes each time, so that the new one can be told from the last.
    const state = click % 2 ? 'Passed' : 'Failed';
    writeFileSync(join(top, 'state'), state);
    await window.page.waitForTimeout(1000);
    const timing = await time(window, 'turns', `.test-explorer [aria-label^="turns (${state}"]`, '');
    if (click > 0) clicks.push(timing);
  }
  const median = (key: 'ms' | 'cpu') => clicks.map((timing) => timing[key]).sort((a, b) => a - b)[CLICKS >> 1];
  console.log(`${name}: another click on one test, median ${median('ms')} ms (${median('cpu')} of CPU)`);
}

const projects = {
  own: createProject('own', 'everycheck/test', {}),
  vitest: createProject('vitest', 'vitest', { 'vitest.config.js': 'export default {};' }),
};
const server = await startCodeServer(join(top, 'home'));
try {
  for (const [name, root] of Object.entries(projects)) {
    writeFileSync(join(top, 'state'), 'Passed');
    const page = await server.open(root);
    await measure(new Workbench(page), name);
    await page.close({ runBeforeUnload: true });
  }
  console.log(`Load average: ${loadavg()[0].toFixed(1)}`);
} finally {
  await server.close();
  rmSync(top, { recursive: true, force: true });
}
