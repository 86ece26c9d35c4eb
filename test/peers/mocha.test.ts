// Holds the Mocha dialect to Mocha itself.
import { beforeAll, check, describe, test } from 'everycheck/test';
import { PROJECTS } from '../runner/mocha/mocha-projects.js';
import { faultySuite } from './support/faulty-suite.js';
import { compare, installPeers, peerProject } from './support/peers.js';

describe.each([['10.8.2'], ['11.7.5'], ['12.0.3']])('Mocha %s', { timeout: 300_000 }, (version) => {
  let modules = '';
  beforeAll(async () => {
    modules = await installPeers([`mocha@${version}`]);
  });

  const examples = Object.entries(PROJECTS).filter(([, { since = 0 }]) => Number.parseInt(version, 10) >= since);
  test.each(examples)('%s', async (_, { files }) => {
    const { status, text } = await compare(peerProject({ 'package.json': {}, ...files }, modules));
    check(status === 0, text);
  });

  test('random faulty suites', async () => {
    const first = Number.parseInt(version, 10) * 100;
    const files = Array.from({ length: 40 }, (_, index) => [`test/${index}.js`, faultySuite(first + index, 'mocha')]);
    const project = peerProject({ 'package.json': { mocha: {} }, ...Object.fromEntries(files) }, modules);
    const { status, text } = await compare(project);
    check(status === 0 && /[1-9]\d* passed, [1-9]\d* failed/.test(text), text);
  });
});
