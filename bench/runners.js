// Times whole runs of one suite under each runner:  npm run bench [-- --all] [-- --rounds N]
// --all adds Vitest, Jest and node --test, which take minutes, and so run once for each row.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { listRunners } from './peers.js';
import { race } from './race.js';
import { createProject, describeMachine, installPeers } from './setting.js';
import { generateSuite } from './suite.js';

const { values: flags } = parseArgs({
  options: { all: { type: 'boolean' }, rounds: { type: 'string', default: '11' } },
});

function measure(title, runners, { files, testsPerFile = 20, isCold = false }) {
  const entries = runners.map((runner, index) => ({
    runner,
    root: createProject(`${files}-${index}`, generateSuite(runner.dialect, files, testsPerFile)),
    tests: files * testsPerFile,
    isSlow: runner.isSlow && files > 1,
  }));
  return race(title, entries, { rounds: Number(flags.rounds), isCold });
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
for (const script of ['applications.js', 'browser.js', 'passing-check.js', 'watch.js', 'workspaces.js', 'mutation.js'])
  spawnSync(process.execPath, [join(import.meta.dirname, script), ...process.argv.slice(2)], { stdio: 'inherit' });
