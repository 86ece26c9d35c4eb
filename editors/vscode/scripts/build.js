// Bundles the extension, and the program that it starts in each project.
import { dirname } from 'node:path';
import { build } from 'esbuild';

await build({
  absWorkingDir: dirname(import.meta.dirname),
  entryPoints: { extension: 'src/extension.ts', child: 'src/child/main.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  bundle: true,
  platform: 'node',
  // A Node that is too old for everycheck must still get far enough to say so.
  target: 'node16',
  external: ['vscode'],
  logLevel: 'warning',
});
