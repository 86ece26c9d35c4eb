// Builds dist/: tsc compiles everything, and the runner's three start-up paths are then bundled, since
// reading a hundred small modules would take longer than most suites do.
// With --no-bundle those entries load the compiled modules instead, so that coverage can be measured.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix, relative } from 'node:path';
import { buildSync } from 'esbuild';

const ENTRIES = {
  everycheck: 'runner/parent/cli/main.js',
  worker: 'runner/worker/main.js',
  compiler: 'compiler/index.js',
};
const SHEBANG = '#!/usr/bin/env node\n';

process.chdir(dirname(import.meta.dirname));
// `npm pack --json` runs this, and owns stdout.
const node = (...words) => execFileSync(process.execPath, words, { stdio: ['ignore', 2, 2] });

function bundle(entry) {
  const { outputFiles } = buildSync({
    entryPoints: [`dist/${entry}`],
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

/** Copies a declaration file, and those that it imports, to where TypeScript takes them for CommonJS. */
function copyDeclarations(module) {
  const file = module.replace(/\.js$/, '.d.ts');
  const copy = join('dist/require', relative('dist', file));
  if (existsSync(copy)) return;
  cpSync(file, copy);
  for (const [, specifier] of readFileSync(file, 'utf8').matchAll(/["'](\.[^"']+\.js)["']/g))
    copyDeclarations(join(dirname(file), specifier));
}

/** `require` gets the very same modules. These stubs exist for TypeScript's `node16`, which does not know that it can. */
function writeRequireEntries(exports) {
  for (const { import: module, require: stub } of Object.values(exports).filter((entry) => entry.require)) {
    copyDeclarations(module);
    writeFileSync(stub, `module.exports = require('${posix.relative(posix.dirname(stub), module)}');\n`);
  }
  writeFileSync('dist/require/package.json', '{ "type": "commonjs" }\n');
}

rmSync('dist', { recursive: true, force: true });
node(join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc'));
mkdirSync('dist/bin');
for (const [name, entry] of Object.entries(ENTRIES)) {
  const code = process.argv.includes('--no-bundle') ? `module.exports = require('../${entry}');\n` : bundle(entry);
  writeFileSync(`dist/bin/${name}.cjs`, (name === 'everycheck' ? SHEBANG : '') + code);
}
chmodSync('dist/bin/everycheck.cjs', 0o755);

const { version, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
writeRequireEntries(exports);
const digest = createHash('sha256').update(version).update(bundle(ENTRIES.compiler)).digest('hex').slice(0, 16);
writeFileSync('dist/bin/build.json', JSON.stringify({ version, digest }));
node('dist/bin/everycheck.cjs', 'build', 'dist/src/stats', '--in-place', '--release');
