// Times whole runs of a suite under several runners.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ENVIRONMENT, median } from './setting.js';

const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time');

function runOnce({ runner, root, tests }, isCold) {
  // Every cache that a runner keeps is in one of these.
  const caches = ['tmp', 'node_modules/.cache', 'node_modules/.vite'].map((name) => join(root, name));
  if (isCold) for (const cache of caches) rmSync(cache, { recursive: true, force: true });
  mkdirSync(caches[0], { recursive: true });
  const files = runner.listsFiles ? readdirSync(join(root, 'test')).map((name) => `test/${name}`) : [];
  const [command, ...words] = [
    ...(GNU_TIME ? ['/usr/bin/time', '-f', '%M', '-o', 'memory.txt'] : []),
    ...runner.command,
    ...files,
  ];
  const env = { ...ENVIRONMENT, TMPDIR: caches[0], BUN_RUNTIME_TRANSPILER_CACHE_PATH: caches[0], DO_NOT_TRACK: '1' };
  const start = performance.now();
  const { stdout, stderr, status } = spawnSync(command, words, {
    cwd: root,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const ms = performance.now() - start;
  if (status !== 0 || Number(runner.passed.exec(stdout + stderr)?.[1]) !== tests) {
    throw new Error(`${runner.name} did not pass all ${tests} tests:\n${(stdout + stderr).slice(-2000)}`);
  }
  return { ms, megabytes: GNU_TIME ? Number(readFileSync(join(root, 'memory.txt'), 'utf8')) / 1024 : Number.NaN };
}

/**
 * Runs the entries in turn, round after round, so that a change in the machine's load falls on all alike. A slow one
 * runs once. It prints a table, and returns the time of the first.
 */
export function race(title, entries, { rounds, isCold = false }) {
  if (!isCold) for (const entry of entries) runOnce(entry, false);
  const runs = entries.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, entry] of entries.entries())
      if (round === 0 || !entry.isSlow) runs[index].push(runOnce(entry, isCold));
  }
  const times = runs.map((own) => median(own.map(({ ms }) => ms)));
  console.log(
    `\n${title}\n\n| Runner | Median | Runs | Largest process | The first's time over this |\n|---|--:|--:|--:|--:|`,
  );
  entries.forEach(({ runner }, index) => {
    const megabytes = Math.max(...runs[index].map((run) => run.megabytes)).toFixed(0);
    const cells = [
      runner.name,
      `${times[index].toFixed(0)} ms`,
      runs[index].length,
      `${megabytes} MB`,
      (times[0] / times[index]).toFixed(2),
    ];
    console.log(`| ${cells.join(' | ')} |`);
  });
  return times[0];
}
