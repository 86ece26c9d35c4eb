// Runs the tests that `npm test` leaves out: those that are slow by nature, and those that install other runners.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';

process.chdir(dirname(import.meta.dirname));
const folders = process.argv.length > 2 ? process.argv.slice(2) : ['test/slow', 'test/peers'];
// package.json excludes these folders, which does not hold for a file that is named.
const files = folders.flatMap((folder) =>
  readdirSync(folder, { recursive: true }).flatMap((name) => (name.endsWith('.test.ts') ? join(folder, name) : [])),
);
const words = ['dist/bin/everycheck.cjs', '--timeout', '600000', ...files];
process.exitCode = spawnSync(process.execPath, words, { stdio: 'inherit' }).status ?? 1;
