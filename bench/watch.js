// The time from saving one test file of the 200 to seeing its result in watch mode.
import { spawn } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { CLI, createProject, ENVIRONMENT, median } from './setting.js';
import { generateSuite } from './suite.js';

const EDITS = 15;
const root = createProject('watch', generateSuite('everycheck', 200, 20));
const child = spawn(process.execPath, [CLI, '--watch'], {
  cwd: root,
  env: ENVIRONMENT,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const lines = child.stdout.setEncoding('utf8')[Symbol.asyncIterator]();

async function expectPassed(count) {
  let text = '';
  while (!text.includes('Tests: ')) text += (await lines.next()).value;
  if (!text.includes(`Tests: ${count} passed, 0 failed`)) throw new Error(text);
}

try {
  await expectPassed(4000);
  const times = [];
  for (let edit = 1; edit <= EDITS; edit++) {
    await setTimeout(1000);
    const start = performance.now();
    appendFileSync(join(root, 'test/file39.test.ts'), `\ntest('added ${edit}', () => { check(true); });`);
    await expectPassed(20 + edit);
    times.push(performance.now() - start);
  }
  console.log(
    `\nWatch mode, from saving to the result: median ${median(times).toFixed(0)} ms, slowest ${Math.max(...times).toFixed(0)} ms of ${EDITS} edits.`,
  );
} finally {
  child.kill();
}
