// `everycheck-core` is a second copy of the library under another name.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';
import { esbuild } from 'everycheck/plugin';
import { check, test } from 'everycheck/test';
import { withCore } from '../../compiler/core-project.js';
import { lacks } from '../../support/lacks.js';

const PROGRAM = `import { assert, DEBUG } from 'everycheck-core';
const size: number = 1; console.log(DEBUG);
assert(size > 1, 'secret');`;
const EXPLAINED = 'CheckError: secret\n  at src/main.ts:3:1\n  size > 1\n    size  1\n';

test('a program is explained and stripped, and its debug build needs only the core', {
  skip: lacks('symbolic links'),
}, async () => {
  const project = withCore({ 'src/main.ts': PROGRAM });
  const [debug, release] = await Promise.all([
    project.run(['run', 'src/main.ts']),
    project.run(['run', '--release', 'src/main.ts']),
    project.run(['build', 'src', '--out-dir', 'debug']),
    project.run(['build', 'src', '--out-dir', 'release', '--release']),
  ]);
  check(debug.stderr === EXPLAINED && debug.stdout === 'true\n');
  check(release.status === 0 && release.stdout === 'false\n');
  check(!/everycheck|secret/.test(project.read('release/main.js')));
  rmSync(project.path('node_modules/everycheck'), { recursive: true });
  check((await project.node(['debug/main.js'])).stderr === EXPLAINED);
});

test("a plugin explains and strips what a project's own module has from the core", async () => {
  const project = withCore({
    'src/main.ts': PROGRAM.replace('everycheck-core', './verbs.js'),
    'src/verbs.ts': "export * from 'everycheck-core';",
  });
  for (const release of [false, true]) {
    const plugins = [esbuild({ release, modules: ['src/verbs.ts'] })];
    const outfile = `${release}.js`;
    await build({ absWorkingDir: project.root, entryPoints: ['src/main.ts'], bundle: true, outfile, plugins });
  }
  // The bundle's own wrapper is a caller.
  check((await project.node(['false.js'])).stderr.startsWith(EXPLAINED));
  check(!project.read('true.js').includes('secret'));
});
