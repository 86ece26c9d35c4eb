// Builds dist/: tsc compiles everything, and the runner is then bundled as bundles.js lays out.
// With --no-bundle its entries load the compiled modules instead, so that coverage can be measured.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix, relative } from 'node:path';
import { bundlePages } from './browser-pages.js';
import { bundleEntries, bundleLibraries, unbundledStubs } from './bundles.js';
import { bundleLaunch, launched } from './launchers.js';
import { bundleReportPage } from './report-page.js';

const SHEBANG = '#!/usr/bin/env node\n';

process.chdir(dirname(import.meta.dirname));
// `npm pack --json` runs this, and owns stdout.
const node = (...words) => execFileSync(process.execPath, words, { stdio: ['ignore', 2, 2] });

/** Copies a declaration file, and those that it imports, to where TypeScript takes them for CommonJS. */
function copyDeclarations(module) {
  const file = module.replace(/\.js$/, '.d.ts');
  const copy = join('dist/require', relative('dist', file));
  if (existsSync(copy)) return;
  cpSync(file, copy);
  for (const [, specifier] of readFileSync(file, 'utf8').matchAll(/(?:from |import\(?\s*)["'](\.[^"']+\.js)["']/g))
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
const pages = await bundlePages();
const [own, libraries] = await Promise.all([bundleEntries(), bundleLibraries(pages.inputs)]);
const files = { ...(process.argv.includes('--no-bundle') ? unbundledStubs() : own), ...libraries.files };
const written = Object.assign(
  { 'launch.cjs': bundleLaunch() },
  ...Object.entries(files).map((entry) => launched(...entry)),
);
for (const [name, code] of Object.entries(written))
  writeFileSync(`dist/bin/${name}`, (name === 'everycheck.cjs' ? SHEBANG : '') + code);
writeFileSync('dist/bin/report-page.cjs', await bundleReportPage());
for (const [name, code] of Object.entries(pages.files)) writeFileSync(`dist/bin/${name}.js`, code);
writeFileSync('dist/bin/LICENSES.txt', libraries.notices);
chmodSync('dist/bin/everycheck.cjs', 0o755);

const { version, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
writeRequireEntries(exports);
const digest = createHash('sha256').update(version).update(own.compiler).update(own.worker).digest('hex').slice(0, 16);
writeFileSync('dist/bin/build.json', JSON.stringify({ version, digest }));
node('dist/bin/everycheck.cjs', 'build', 'dist/src/stats', '--in-place', '--release');
