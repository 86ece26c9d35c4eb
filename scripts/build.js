// Builds dist/: tsc compiles everything, and the runner's three start-up paths are then bundled, since
// reading a hundred small modules would take longer than most suites do.
// With --no-bundle those entries load the compiled modules instead, so that coverage can be measured.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';

const ENTRIES = { everycheck: 'cli/main.js', worker: 'worker/main.js', compiler: 'compiler.js' };
const SHEBANG = '#!/usr/bin/env node\n';

process.chdir(dirname(import.meta.dirname));
// `npm pack --json` runs this, and owns stdout.
const node = (...words) => execFileSync(process.execPath, words, { stdio: ['ignore', 2, 2] });

function bundle(entry) {
  const { outputFiles } = buildSync({
    entryPoints: [`dist/runner/${entry}`],
    bundle: true,
    write: false,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    packages: 'external',
    define: { 'import.meta.url': '__filename', 'import.meta.dirname': '__dirname' },
    // Some dependencies are ES modules only.
    supported: { 'dynamic-import': true },
  });
  return outputFiles[0].text;
}

rmSync('dist', { recursive: true, force: true });
node(join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc'));
mkdirSync('dist/bin');
for (const [name, entry] of Object.entries(ENTRIES)) {
  const code = process.argv.includes('--no-bundle')
    ? `module.exports = require('../runner/${entry}');\n`
    : bundle(entry);
  writeFileSync(`dist/bin/${name}.cjs`, (name === 'everycheck' ? SHEBANG : '') + code);
}
chmodSync('dist/bin/everycheck.cjs', 0o755);

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const digest = createHash('sha256').update(version).update(bundle(ENTRIES.compiler)).digest('hex').slice(0, 16);
writeFileSync('dist/bin/build.json', JSON.stringify({ version, digest }));
node('dist/bin/everycheck.cjs', 'build', 'dist/src/stats', '--in-place', '--release');
