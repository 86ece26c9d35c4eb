// Holds the Vitest dialect to the real Vitest. Vitest 5 needs Node 22.12.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, describe, equal, test } from 'everycheck/test';
import { keysOf } from '../../dist/runner/dialects/common/config/keys.js';
import { COMMAND_LINE } from '../../dist/runner/dialects/vitest/config/command-line.js';
import { TEST_KEYS } from '../../dist/runner/dialects/vitest/config/keys.js';
import { modulesSuiteFor } from '../runner/worker/dialects/vitest-modules-suite.js';
import { rulesSuiteFor } from '../runner/worker/dialects/vitest-rules-suite.js';
import { suiteFor } from '../runner/worker/dialects/vitest-suite.js';
import { Project } from '../support/project.js';
import { faultySuite } from './support/faulty-suite.js';
import { compare, installPeers, peerProject } from './support/peers.js';

const PACKAGES = {
  4: ['vitest@4.1.11', 'vite@8.4.5', 'jsdom@26.1.0'],
  5: ['vitest@5.1.2', 'vite@8.4.5', 'jsdom@26.1.0'],
};
const majors = Number.parseInt(process.versions.node, 10) >= 22 ? [4, 5] : [4];

describe.each(majors)('Vitest %d', (major) => {
  async function agrees(files) {
    const { status, text } = await compare(peerProject(files, await installPeers(PACKAGES[major])));
    check(status === 0, text);
  }

  test("the dialect's test files", () => agrees(suiteFor(major)));

  test('the files on the rules of running', () => agrees(rulesSuiteFor(major)));

  test('the files on modules', () => agrees(modulesSuiteFor(major)));

  test('a script whose configuration is missing', () =>
    agrees({
      'package.json': { devDependencies: { vitest: `^${major}.1.0` }, scripts: { test: 'vitest -c gone.js' } },
      'vitest.config.mjs': 'export default { test: { globals: true } };',
      'a.test.js': "test('passes', () => {});",
    }));

  test('faulty suites', () => {
    const suites = Array.from({ length: 24 }, (_, at) => faultySuite(100 * major + at, 'vitest'));
    // Several to a file, since Vitest starts a process for each.
    const files = [0, 1, 2].map((part) => {
      const [first, ...rest] = suites.slice(8 * part, 8 * part + 8);
      return [`faulty-${part}.test.js`, first + rest.map((text) => text.replace(/^import.*/, '')).join('')];
    });
    return agrees({
      'package.json': { type: 'module', devDependencies: { vitest: `^${major}.1.0` } },
      'vitest.config.js': 'export default { test: { retry: 1 } };',
      ...Object.fromEntries(files),
    });
  });

  test('every key and flag is in our tables', async () => {
    const folder = join(await installPeers(PACKAGES[major]), 'vitest');
    const chunks = join(folder, 'dist/chunks');
    const types = readdirSync(chunks).flatMap((name) =>
      name.endsWith('.d.ts') ? readFileSync(join(chunks, name), 'utf8') : [],
    );
    const [, body] = /^interface InlineConfig \{(.*?)^\}/ms.exec(types.join('\n'));
    const keys = [...body.matchAll(/^(?:\t| {2})(\w+)\?:/gm)].map(([, key]) => key);
    const known = keysOf(TEST_KEYS).map((key) => key.split('.')[0]);
    check(
      keys.length > 70 &&
        equal(
          keys.filter((key) => !known.includes(key)),
          [],
        ),
    );

    const { stdout } = await new Project({}).node([join(folder, 'vitest.mjs'), 'run', '--help']);
    const flags = [...stdout.matchAll(/^ +(?:-\w, )?--(?:no-)?(\w+)/gm)].map(([, flag]) => flag);
    check(
      flags.length > 40 &&
        equal(
          flags.filter((flag) => flag !== 'help' && !(flag in COMMAND_LINE.flags)),
          [],
        ),
    );
  });
});
