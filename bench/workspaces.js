// Twenty packages of ten files against the same 200 files in one package. The target is at most 1.3 times as long.
import { parseArgs } from 'node:util';
import { race } from './race.js';
import { CLI, createProject } from './setting.js';
import { generateSuite } from './suite.js';

const PACKAGES = 20;
const FILES = 200;
const TESTS = 20;
const { values: flags } = parseArgs({ options: { rounds: { type: 'string', default: '11' } }, strict: false });

/** The suite with its test files dealt out to packages, which all import the root's sources. */
function asWorkspace(suite) {
  const files = {
    'package.json': JSON.stringify({ ...JSON.parse(suite['package.json']), workspaces: ['packages/*'] }),
  };
  for (const [path, text] of Object.entries(suite)) {
    const number = /^test\/file(\d+)/.exec(path)?.[1];
    const name = `part${number % PACKAGES}`;
    if (number === undefined) files[path] ??= text;
    else {
      files[`packages/${name}/package.json`] = JSON.stringify({ name, ...JSON.parse(suite['package.json']) });
      files[`packages/${name}/${path}`] = text.replaceAll("'../src/", "'../../../src/");
    }
  }
  return files;
}

const MANIFESTS = {
  everycheck: { type: 'module' },
  vitest: { type: 'module', scripts: { test: 'vitest' } },
};

for (const [dialect, manifest] of Object.entries(MANIFESTS)) {
  const suite = { ...generateSuite(dialect, FILES, TESTS), 'package.json': JSON.stringify(manifest) };
  const layouts = { [`${PACKAGES} packages`]: asWorkspace(suite), 'one package': suite };
  const entries = Object.entries(layouts).map(([name, files], index) => ({
    runner: { name, command: [process.execPath, CLI], passed: /Tests: (\d+) passed/ },
    root: createProject(`workspace-${dialect}-${index}`, files),
    tests: FILES * TESTS,
  }));
  race(`${FILES} files written for ${dialect}, warm cache`, entries, { rounds: Number(flags.rounds) });
}
