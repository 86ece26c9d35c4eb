// Holds this project's own line coverage at 90%.
import { execFileSync } from 'node:child_process';
import { appendFileSync, readdirSync } from 'node:fs';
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
node('scripts/build.js', '--mapped');
try {
  const c8 = 'node_modules/c8/bin/c8.js';
  const tests = [process.execPath, ...everycheck, '--exclude', 'test/stats'];
  node(c8, '--reporter', 'none', '--include', 'nothing', '--merge-async', ...tests);
  // Linked any sooner, the maps would be read and written by each of a thousand processes.
  for (const map of readdirSync('dist/bin').filter((name) => name.endsWith('.map')))
    appendFileSync(
      `dist/bin/${map.slice(0, -4)}`,
      `//# sourceMappingURL=${map}
`,
    );
  const files = ['--include', '{src,compiler,runner}/**/*.ts', '--exclude', 'src/stats/**', '--exclude-after-remap'];
  const gate = ['--all', '--check-coverage', '--lines', '90', '--skip-full', '--reporter', 'text', '--merge-async'];
  node(c8, 'report', ...files, ...gate);
} finally {
  node('scripts/build.js');
}
