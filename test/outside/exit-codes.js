// A broken runner could approve itself, so Node's own runner judges its exit codes.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';

const CLI = join(import.meta.dirname, '../../dist/bin/everycheck.cjs');
const IMPORTS = "import { check, equal, test } from 'everycheck/test';";

for (const [title, body, flags, status, summary] of [
  ['a pass', 'check(true)', [], 0, '1 passed, 0 failed'],
  ['a failed check', 'check(1 === 2)', [], 1, '0 passed, 1 failed'],
  ['a false equal', 'check(equal({ a: [1] }, { a: [2] }))', [], 1, '0 passed, 1 failed'],
  ['a throw', 'throw new Error()', [], 1, '0 passed, 1 failed'],
  ['a rejection', 'return Promise.reject()', [], 1, '0 passed, 1 failed'],
  ['an exit', 'process.exit(0)', [], 1, '0 passed, 1 failed'],
  ['a crash', 'process.abort()', [], 1, '0 passed, 1 failed'],
  ['a skip', 'check(false, "", 77)', [], 0, '0 passed, 0 failed, 1 skipped'],
  ['a wrong flag', '', ['--nonsense'], 2],
  ['no tests', '', ['--grep', 'absent'], 2],
]) {
  test(`${title} exits with ${status}`, (t) => {
    const cwd = mkdtempSync(join(tmpdir(), 'everycheck-outside-'));
    t.after(() => rmSync(cwd, { recursive: true }));
    writeFileSync(join(cwd, 'package.json'), '{}');
    writeFileSync(join(cwd, 'a.test.ts'), `${IMPORTS} test('one', () => { ${body} });`);
    const result = spawnSync(process.execPath, [CLI, ...flags], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, NO_COLOR: '1', NODE_EXTRA_CA_CERTS: undefined },
    });
    assert.equal(result.status, status, result.stdout + result.stderr);
    if (summary) assert.ok(result.stdout.includes(`Tests: ${summary}`), result.stdout);
  });
}
