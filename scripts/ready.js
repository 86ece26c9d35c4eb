// Installs and builds whatever a fresh clone, or an edit, has left missing or out of date.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

process.chdir(dirname(import.meta.dirname));
const timeOf = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: 'inherit' });

if (timeOf('node_modules/.package-lock.json') < timeOf('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
}
const sources = ['src', 'compiler', 'runner', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const built = timeOf('dist/bin/build.json');
if ([...sources, 'package.json'].some((path) => timeOf(path) > built)) run('node scripts/build.js');
