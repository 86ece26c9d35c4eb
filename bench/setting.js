// What every benchmark needs: the peers installed, a place to work, and the facts of the machine.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { dirname, join } from 'node:path';

export const REPOSITORY = dirname(import.meta.dirname);
export const CLI = join(REPOSITORY, 'dist/bin/everycheck.cjs');
export const PEERS = join(import.meta.dirname, 'node_modules');

// Extra certificates add 40 ms to the start of every Node process, and nothing to Bun's.
export const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, CI: undefined, NO_COLOR: '1' };

export function installPeers() {
  if (!existsSync(PEERS))
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', {
      cwd: import.meta.dirname,
      stdio: 'inherit',
    });
}

export function versionOf(name) {
  return JSON.parse(readFileSync(join(PEERS, name, 'package.json'), 'utf8')).version;
}

export function describeMachine() {
  return `Node ${process.version}, ${process.platform}, ${availableParallelism()} cores of ${cpus()[0].model}`;
}

/** A new project under bench/generated, with this package linked in. */
export function createProject(name, files) {
  const root = join(import.meta.dirname, 'generated', name);
  rmSync(root, { recursive: true, force: true });
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  symlinkSync(REPOSITORY, join(root, 'node_modules/everycheck'), 'junction');
  for (const [path, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return root;
}

export function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
