// Times whole runs of one suite under each runner:  npm run bench [-- --all] [-- --rounds N]
// --all adds Vitest, Jest and node --test, which take minutes, and so run once for each row.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { listRunners } from './peers.js';
import { createProject, describeMachine, ENVIRONMENT, installPeers, median } from './setting.js';
import { generateSuite } from './suite.js';

const { values: flags } = parseArgs({
  options: { all: { type: 'boolean' }, rounds: { type: 'string', default: '11' } },
});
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

/** Runs the runners in turn, round after round, so that a change in the machine's load falls on all alike. */
function measure(title, runners, { files, testsPerFile = 20, isCold = false }) {
  const entries = runners.map((runner, index) => ({
    runner,
    root: createProject(`${files}-${index}`, generateSuite(runner.dialect, files, testsPerFile)),
    tests: files * testsPerFile,
    runs: [],
  }));
  if (!isCold) for (const entry of entries) runOnce(entry, false);
  for (let round = 0; round < Number(flags.rounds); round++) {
    for (const entry of entries)
      if (round === 0 || files === 1 || !entry.runner.isSlow) entry.runs.push(runOnce(entry, isCold));
  }
  const times = entries.map(({ runs }) => median(runs.map(({ ms }) => ms)));
  console.log(
    `\n${title}\n\n| Runner | Median | Runs | Largest process | everycheck's time over this |\n|---|--:|--:|--:|--:|`,
  );
  entries.forEach(({ runner, runs }, index) => {
    const megabytes = Math.max(...runs.map((run) => run.megabytes)).toFixed(0);
    console.log(
      `| ${runner.name} | ${times[index].toFixed(0)} ms | ${runs.length} | ${megabytes} MB | ${(times[0] / times[index]).toFixed(2)} |`,
    );
  });
  return times[0];
}

installPeers();
console.log(describeMachine());
const runners = listRunners().filter(({ isSlow }) => flags.all || !isSlow);
const quick = runners.filter(({ isSlow }) => !isSlow);
const warm = measure('200 files, 4,000 tests, warm cache', runners, { files: 200 });
measure('The same with every cache deleted before each run', quick, { files: 200, isCold: true });
measure('One file, one test, warm cache', runners, { files: 1, testsPerFile: 1 });
const large = measure('2,000 files, warm cache', runners.slice(0, 1), { files: 2000 });
console.log(`\n2,000 files take ${(large / warm).toFixed(1)} times as long as 200.`);
for (const script of ['passing-check.js', 'watch.js'])
  spawnSync(process.execPath, [join(import.meta.dirname, script)], { stdio: 'inherit' });
