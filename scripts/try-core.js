// Installs everycheck-core alone in an empty folder, and holds it to what it promises:
//   npm run pack:core && node scripts/try-core.js
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { run } from './command.js';

const root = dirname(import.meta.dirname);
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const tarball = join(root, `everycheck-core-${version}.tgz`);
const everycheck = `node "${join(root, 'dist/bin/everycheck.cjs')}"`;

const folder = mkdtempSync(join(tmpdir(), 'everycheck-core-user-'));
after(() => rmSync(folder, { recursive: true, force: true }));
const core = join(folder, 'node_modules/everycheck-core');
const write = (name, text) => writeFileSync(join(folder, name), text);

write('package.json', '{ "private": true, "type": "module" }');
const installation = run(`npm install --no-audit --no-fund --no-update-notifier "${tarball}"`, folder);

test('it installs alone, with no script or warning, in at most 300 kB', (context) => {
  assert.equal(installation.stderr, '');
  assert.deepEqual(readdirSync(dirname(core)).sort(), ['.package-lock.json', 'everycheck-core']);
  assert.equal(JSON.parse(readFileSync(join(core, 'package.json'), 'utf8')).scripts, undefined);
  const bytes = Number.parseInt(run('du -sk node_modules', folder).stdout, 10) * 1024;
  context.diagnostic(`${bytes} bytes`);
  assert.ok(bytes <= 300_000);
});

test('publint and attw find nothing', () => {
  run(`npx publint --strict "${tarball}"`, root);
  run(`npx attw "${tarball}"`, root);
});

for (const subpath of ['', '/stats', '/internal/explain']) {
  test(`everycheck-core${subpath} has the exports of everycheck${subpath}, the same by import and require`, async () => {
    write(
      'names.cjs',
      `const required = require('everycheck-core${subpath}');
      import('everycheck-core${subpath}').then((imported) =>
        console.log(Object.keys(imported).filter((name) => imported[name] === required[name]).join()));`,
    );
    const { stdout, stderr } = run('node names.cjs', folder);
    assert.equal(stdout + stderr, `${Object.keys(await import(`everycheck${subpath}`))}\n`);
  });
}

test('it has types in both formats, which need no others', () => {
  const uses = `import { assert } from 'everycheck-core'; import { mean } from 'everycheck-core/stats';
    export function average(values?: number[]): number { assert(values); return mean(values); }
    // @ts-expect-error
    mean(['a']);`;
  for (const name of ['uses.mts', 'uses.cts']) write(name, uses);
  const options = { strict: true, noEmit: true, module: 'node16', types: [] };
  write('types.json', JSON.stringify({ compilerOptions: options, files: ['uses.mts', 'uses.cts'] }));
  run(`npx tsc --project "${join(folder, 'types.json')}"`, root);
});

test('a bundle of check alone is at most 2 kB gzipped', (context) => {
  const stdin = { contents: "import { check } from 'everycheck-core'; globalThis.check = check;", resolveDir: folder };
  const { length } = gzipSync(buildSync({ stdin, bundle: true, minify: true, write: false }).outputFiles[0].text);
  context.diagnostic(`${length} bytes`);
  assert.ok(length <= 2000);
});

test('the statistics check their arguments, and have no asserts', () => {
  write(
    'misuse.js',
    `import { CheckError, throws } from 'everycheck-core'; import { mean } from 'everycheck-core/stats';
    console.log(mean([1, 2]), throws(() => mean(['a']), CheckError));`,
  );
  assert.equal(run('node misuse.js', folder).stdout, '1.5 true\n');
  assert.doesNotMatch(readFileSync(join(core, 'stats.js'), 'utf8'), /\bassert\(/);
});

test('what is built from a program on the core runs with the core alone', () => {
  cpSync(join(root, 'examples/runtime-checks/src'), join(folder, 'src'), { recursive: true });
  run(`${everycheck} build src --out-dir debug`, folder);
  assert.match(run('node debug/search.js 5 9 1', folder, 1).stderr, /values {2}\[ 9, 1 \]/);
  run(`${everycheck} build src --out-dir release --release`, folder);
  assert.equal(run('node release/search.js 5 1 5', folder).stdout, '1\n');
  assert.doesNotMatch(readFileSync(join(folder, 'release/search.js'), 'utf8'), /not sorted|probing/);
});
