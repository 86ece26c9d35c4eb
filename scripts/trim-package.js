// Keeps out of the package those files of dist/runner that no entry point imports: the bundles in dist/bin hold them.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { buildSync } from 'esbuild';
import { PART_MODULES } from './bundles.js';

process.chdir(dirname(import.meta.dirname));
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const { inputs } = buildSync({
  entryPoints: [...Object.values(exports).flatMap((entry) => entry.import ?? []), ...PART_MODULES],
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  metafile: true,
  write: false,
  outdir: 'unwritten',
}).metafile;

// The build has copied to dist/require just those declarations that the entry points reach.
const isNeeded = (file) =>
  file.endsWith('.d.ts')
    ? existsSync(`dist/require/runner/${file}`)
    : `dist/runner/${file.replace(/\.map$/, '')}` in inputs;

const unneeded = readdirSync('dist/runner', { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => /\.(js|js\.map|d\.ts)$/.test(file) && !isNeeded(file));
writeFileSync('dist/runner/.npmignore', unneeded.map((file) => `/${file}\n`).join(''));
