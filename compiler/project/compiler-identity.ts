import { dirname, join } from 'node:path';
import { OWN_FOLDER, readBuild } from '../installation.js';
import { readJson } from './read-json.js';
import { isFile } from './read-text.js';

/** The packages that have a hand in compiled code. A project may update them without updating this one. */
const COMPILER_PACKAGES = [
  'oxc-parser',
  'oxc-transform',
  '@oxc-project/runtime',
  'magic-string',
  '@jridgewell/remapping',
  `@esbuild/${process.platform}-${process.arch}`,
];

let identity: string | undefined;

function versionOf(name: string, folder: string): string {
  const file = join(folder, 'node_modules', name, 'package.json');
  if (isFile(file)) return String(readJson(file).version);
  return dirname(folder) === folder ? '' : versionOf(name, dirname(folder));
}

/** Tells this compiler from any other whose output could differ. */
export function compilerIdentity(): string {
  identity ??= [
    readBuild().digest,
    process.version,
    ...COMPILER_PACKAGES.map((name) => versionOf(name, dirname(OWN_FOLDER))),
  ].join(' ');
  return identity;
}
