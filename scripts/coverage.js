// Holds this project's own line coverage at 90%.
import { execFileSync } from 'node:child_process';
import { dirname } from 'node:path';

process.chdir(dirname(import.meta.dirname));
const node = (...words) => execFileSync(process.execPath, words, { stdio: 'inherit' });
const everycheck = ['dist/bin/everycheck.cjs', '--quiet'];

// The statistics are tested from their sources, in the runner's own loader, so its own coverage measures them.
node(
  ...everycheck,
  'test/stats',
  '--coverage-min',
  '90',
  '--exclude',
  '{compiler,runner,scripts,src/!(stats),src/*.ts}',
);

// All else runs from dist/, in the processes and workers that the tests start. c8 sees every one of them.
node('scripts/build.js', '--no-bundle');
try {
  const files = [
    '--include',
    'dist/{src,compiler,runner}/**/*.js',
    '--exclude',
    'dist/src/stats/**',
    '--exclude-after-remap=false',
  ];
  const gate = ['--all', '--check-coverage', '--lines', '90', '--skip-full', '--reporter', 'text', '--merge-async'];
  node('node_modules/c8/bin/c8.js', ...files, ...gate, process.execPath, ...everycheck, '--exclude', 'test/stats');
} finally {
  node('scripts/build.js');
}
