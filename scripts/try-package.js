// Installs the package as its users do, and runs each example with it:
//   npm pack && npm run pack:core && node scripts/try-package.js npm|pnpm TARBALL
// The git install takes what is committed.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from './command.js';

const root = dirname(import.meta.dirname);
const scratch = mkdtempSync(join(tmpdir(), 'everycheck-package-'));
const EXAMPLES = ['library', 'existing-suite', 'runtime-checks', 'react', 'browser', 'published-library'];
const ALONE =
  "import { check, snapshot, test } from 'everycheck/test'; test('alone', () => { check(snapshot.inline(1, '1')); });";

function copyExample(name, folder, source) {
  cpSync(join(root, 'examples', name), folder, { recursive: true, filter: (path) => !path.endsWith('node_modules') });
  const manifest = join(folder, 'package.json');
  const relocate = (_, file) => JSON.stringify(file ? `file:${join(root, file)}` : source);
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replace(/"file:\.\.\/\.\.(.*?)"/g, relocate));
}

function tryOut(manager, title, source, names) {
  const top = mkdtempSync(join(scratch, 'try-'));
  const isWorkspace = names.length > 1;
  const folders = names.map((name) => (isWorkspace ? join(top, 'packages', name) : top));
  for (const [index, name] of names.entries()) copyExample(name, folders[index], source);
  if (isWorkspace) {
    writeFileSync(join(top, 'package.json'), '{ "private": true, "workspaces": ["packages/*"] }');
    writeFileSync(join(top, 'pnpm-workspace.yaml'), 'packages: ["packages/*"]\n');
  }
  // pnpm builds a package from git only if the project allows it by name.
  if (title === 'git')
    writeFileSync(join(top, 'pnpm-workspace.yaml'), `allowBuilds:\n  "everycheck@${source}": true\n`);
  run(manager === 'npm' ? 'npm install --no-audit --no-fund' : 'pnpm install --no-frozen-lockfile', top);
  for (const [index, folder] of folders.entries()) {
    const [, counts] = /^Tests: ([1-9]\d* passed, 0 failed)/m.exec(run(`${manager} test`, folder).stdout);
    console.log(`${manager}, ${title}, ${names[index]}: ${counts}`);
  }
  // Without the command, a test file needs those modules of the runner that are not in its bundles.
  writeFileSync(join(folders[0], 'alone.js'), ALONE);
  if (!run('node alone.js', folders[0]).stdout.includes('Tests: 1 passed')) throw new Error('alone.js ran no test');
}

try {
  const [manager, file] = process.argv.slice(2);
  const tarball = `file:${resolve(file)}`;
  tryOut(manager, 'tarball', tarball, ['react']);
  tryOut(manager, 'workspace', tarball, EXAMPLES);
  tryOut(manager, 'git', `git+${pathToFileURL(root)}#${run('git rev-parse HEAD', root).stdout.trim()}`, ['library']);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
