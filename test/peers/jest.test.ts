// Holds the Jest dialect to the real Jest.
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { keysOf } from '../../dist/runner/dialects/common/config/keys.js';
import { COMMAND_LINE } from '../../dist/runner/dialects/jest/config/command-line.js';
import { KEYS } from '../../dist/runner/dialects/jest/config/keys.js';
import { INTERFACE, versionSuite } from '../runner/jest/suites/interface.js';
import { SHUFFLED, UNLOADABLE } from '../runner/jest/suites/limits.js';
import { MODULE_OPTIONS, MODULES } from '../runner/jest/suites/modules.js';
import { faultySuite } from './support/faulty-suite.js';
import { compare, installPeers, peerProject } from './support/peers.js';

const PRESETS = ['env@7.26.0', 'react@7.26.3', 'typescript@7.26.0'].map((name) => `@babel/preset-${name}`);
const PACKAGES = {
  27: ['jest@27.5.1'],
  29: ['jest@29.7.0'],
  30: ['jest@30.4.2', 'jest-environment-jsdom@30.4.1', ...PRESETS],
};

async function agrees(version, files, jest = {}, flags = '') {
  const manifest = { scripts: { test: `jest ${flags}` }, devDependencies: { jest: `^${version}.0.0` }, jest };
  const project = peerProject({ 'package.json': manifest, ...files }, await installPeers(PACKAGES[version]));
  const { status, text } = await compare(project);
  check(status === 0, text);
}

const faultySuites = (first, count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`faulty-${at}.test.js`, faultySuite(first + at, 'jest')]),
  );

test("the dialect's test files under Jest 30", () =>
  agrees(30, { ...INTERFACE, ...MODULES, 'version.test.js': versionSuite(30) }, MODULE_OPTIONS));

test('faulty suites under Jest 30', () => agrees(30, faultySuites(0, 12), { transform: {}, testTimeout: 300 }));

test("the dialect's test files and faulty suites under Jest 29", () =>
  agrees(29, { ...INTERFACE, ...faultySuites(12, 6), 'version.test.js': versionSuite(29) }, { testTimeout: 500 }));

test('files that Jest cannot load, and the order for a seed', () =>
  agrees(30, { ...UNLOADABLE, ...SHUFFLED }, {}, '--randomize --seed=7'));

test('what differs under Jest 27', () => agrees(27, { 'version.test.js': versionSuite(27) }));

test.each([27, 29, 30])('every key and flag of Jest %d is in our tables', async (version) => {
  const modules = await installPeers(PACKAGES[version]);
  const require = createRequire(join(modules, 'index.js'));
  const { defaults, descriptions } = require('jest-config');
  const known = keysOf(KEYS);
  check(
    equal(
      Object.keys({ ...defaults, ...descriptions }).filter((key) => !known.includes(key)),
      [],
    ),
  );
  const build = join(modules, 'jest-cli/build');
  const flags = readdirSync(build).includes('cli')
    ? require(join(build, 'cli/args.js')).options
    : require('jest-cli').yargsOptions;
  const ours = Object.entries(COMMAND_LINE.flags).flatMap(([name, { aliases = [] }]) => [name, ...aliases]);
  check(
    equal(
      Object.keys(flags).filter((flag) => ![...ours, 'version'].includes(flag)),
      [],
    ),
  );
});
