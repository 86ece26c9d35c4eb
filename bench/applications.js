// Times a React suite and a service's suite:  node bench/applications.js [--all] [--rounds N]
// --all adds Vitest and Jest, which run once for each row.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { FILES, generateApplication, TESTS_PER_FILE } from './application-suites.js';
import { race } from './race.js';
import { CLI, createProject, installPeers, PEERS, versionOf } from './setting.js';

const { values: flags } = parseArgs({
  options: { all: { type: 'boolean' }, rounds: { type: 'string', default: '5' } },
});
const node = process.execPath;

function runnersFor(environment) {
  const hasDom = environment === 'jsdom';
  const swc = ['@swc/jest', { jsc: { transform: { react: { runtime: 'automatic' } } } }];
  const jest = {
    testEnvironment: environment,
    transform: { '\\.tsx?$': swc },
    moduleNameMapper: { '^(\\..*/part\\d+)\\.js$': '$1' },
  };
  const forJest = { dialect: 'jest', files: { 'package.json': JSON.stringify({ jest }) } };
  const forVitest = {
    dialect: 'vitest',
    files: { 'vitest.config.js': `export default { test: { environment: '${environment}' } };` },
  };
  const ours = { command: [node, CLI], passed: /Tests: (\d+) passed/ };
  const vitest = [node, join(PEERS, 'vitest/vitest.mjs'), 'run'];
  const mocha = [
    node,
    '--import',
    'tsx',
    ...(hasDom ? ['--import', 'global-jsdom/register'] : []),
    join(PEERS, 'mocha/bin/mocha.js'),
  ];
  const named = (name, suffix = '') => `${name} ${versionOf(name)}${suffix}`;
  // biome-ignore format: a table
  return [
    { ...ours, name: 'everycheck', dialect: 'everycheck', command: [node, CLI, '--environment', environment] },
    { ...ours, ...forVitest, name: 'everycheck, as written for Vitest' },
    { ...ours, ...forJest, name: 'everycheck, as written for Jest' },
    { name: named('mocha'), dialect: 'mocha', command: [...mocha, '--reporter', 'dot', 'test/*.test.*'], passed: /(\d+) passing/ },
    { ...forVitest, name: named('vitest', ' --pool=vmThreads'), command: [...vitest, '--pool=vmThreads', '--maxWorkers=2'], passed: /Tests +(\d+) passed/, isSlow: true },
    { ...forVitest, name: named('vitest'), command: vitest, passed: /Tests +(\d+) passed/, isSlow: true },
    { ...forJest, name: named('jest'), command: [node, join(PEERS, 'jest/bin/jest.js')], passed: /Tests: +(\d+) passed/, isSlow: true },
  ];
}

installPeers();
for (const [kind, environment] of Object.entries({ react: 'jsdom', service: 'node' })) {
  const entries = runnersFor(environment)
    .filter(({ isSlow }) => flags.all || !isSlow)
    .map((runner, index) => ({
      runner,
      root: createProject(`${kind}-${index}`, { ...generateApplication(kind, runner.dialect), ...runner.files }),
      tests: FILES * TESTS_PER_FILE,
      isSlow: runner.isSlow,
    }));
  const rounds = Number(flags.rounds);
  race(`The ${kind} suite, warm cache`, entries, { rounds });
  const isCompared = ({ runner }, index) => index === 0 || /mocha|vmThreads/.test(runner.name);
  race('The same with every cache deleted before each run', entries.filter(isCompared), { rounds, isCold: true });
}
