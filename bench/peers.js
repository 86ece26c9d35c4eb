// How each runner is started, and how it says how many tests passed.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, PEERS, versionOf } from './setting.js';

const node = process.execPath;
const tsx = [node, '--import', 'tsx'];
const JEST = { transform: { '\\.ts$': '@swc/jest' }, moduleNameMapper: { '^(\\..*)\\.js$': '$1' } };

export function listRunners() {
  const folders = readdirSync(join(PEERS, '@oven')).sort();
  const bun = folders.map((name) => join(PEERS, '@oven', name, 'bin/bun')).find(existsSync);
  const vitest = [node, join(PEERS, 'vitest/vitest.mjs'), 'run'];
  const named = (name, suffix = '') => `${name} ${versionOf(name)}${suffix}`;
  // biome-ignore format: a table
  return [
    { name: 'everycheck', dialect: 'everycheck', command: [node, CLI], passed: /Tests: (\d+) passed/ },
    { name: named('mocha'), dialect: 'mocha', command: [...tsx, join(PEERS, 'mocha/bin/mocha.js'), '--reporter', 'dot', 'test/*.ts'], passed: /(\d+) passing/ },
    { name: named('uvu'), dialect: 'uvu', command: [...tsx, join(PEERS, 'uvu/bin.js'), 'test'], passed: /Passed: +(\d+)/ },
    { name: named('bun', ' --isolate=modules'), dialect: 'bun', command: [bun, 'test', '--isolate=modules'], passed: /(\d+) pass/ },
    { name: named('bun'), dialect: 'bun', command: [bun, 'test'], passed: /(\d+) pass/ },
    { name: named('vitest', ' --no-isolate --pool=threads'), dialect: 'vitest', command: [...vitest, '--no-isolate', '--pool=threads'], passed: /Tests +(\d+) passed/, isSlow: true },
    { name: named('vitest'), dialect: 'vitest', command: vitest, passed: /Tests +(\d+) passed/, isSlow: true },
    { name: named('jest'), dialect: 'jest', command: [node, join(PEERS, 'jest/bin/jest.js'), '--config', JSON.stringify(JEST)], passed: /Tests: +(\d+) passed/, isSlow: true },
    { name: 'node --test', dialect: 'node', command: [...tsx, '--test', '--test-reporter=tap'], listsFiles: true, passed: /# pass (\d+)/, isSlow: true },
  ];
}
