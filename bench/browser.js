// Times the React suite in Chromium, as written for Vitest's browser mode:  node bench/browser.js [--all] [--rounds N]
// --all adds Vitest, which runs once for each row.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { parseArgs } from 'node:util';
import { FILES, generateApplication, TESTS_PER_FILE } from './application-suites.js';
import { race } from './race.js';
import { CLI, createProject, installPeers, PEERS, versionOf } from './setting.js';

const { values: flags } = parseArgs({
  options: { all: { type: 'boolean' }, rounds: { type: 'string', default: '3' } },
});

function measure(executablePath) {
  installPeers();
  const options = JSON.stringify({ launchOptions: { executablePath, args: ['--disable-quic'] } });
  const config = `import { playwright } from '@vitest/browser-playwright';
export default { test: { browser: { enabled: true, headless: true, provider: playwright(${options}), instances: [{ browser: 'chromium' }] } } };`;
  const vitest = (...words) => ({
    name: ['vitest', versionOf('vitest'), ...words].join(' '),
    command: [process.execPath, join(PEERS, 'vitest/vitest.mjs'), 'run', ...words],
    passed: /Tests +(\d+) passed/,
    isSlow: true,
  });
  const ours = { name: 'everycheck', command: [process.execPath, CLI], passed: /Tests: (\d+) passed/ };
  const entries = [ours, ...(flags.all ? [vitest(), vitest('--no-isolate')] : [])].map((runner, index) => ({
    runner,
    root: createProject(`browser-${index}`, { ...generateApplication('react', 'vitest'), 'vitest.config.js': config }),
    tests: FILES * TESTS_PER_FILE,
    isSlow: runner.isSlow,
  }));
  race('The react suite in Chromium, warm cache', entries, { rounds: Number(flags.rounds) });
}

const chromium = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'chromium'))
  .find(existsSync);
if (chromium) measure(chromium);
else console.log('\nThe suite in a browser is left out, since chromium is not on the PATH.');
