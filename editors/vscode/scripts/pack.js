// Writes everycheck-vscode.vsix in the repository's root. It installs what it needs.
import { execSync } from 'node:child_process';
import { copyFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

process.chdir(dirname(import.meta.dirname));
const timeOf = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (timeOf('node_modules/.package-lock.json') < timeOf('package-lock.json'))
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
await import('./build.js');
copyFileSync('../../LICENSE', 'dist/LICENSE.txt');
const { createVSIX } = await import('@vscode/vsce');
await createVSIX({
  packagePath: resolve('../../everycheck-vscode.vsix'),
  dependencies: false,
  allowMissingRepository: true,
  // It looks for the licence only beside package.json.
  skipLicense: true,
});
