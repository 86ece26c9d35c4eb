import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { compilerIdentity } from '../../../dist/compiler/project/compiler-identity.js';
import { readCache, writeCache } from '../../../dist/runner/hosts/node/modules/cache.js';
import { Project, REPOSITORY } from '../../support/project.js';

const CACHE = 'node_modules/.cache/everycheck';
const create = () =>
  new Project({
    'value.ts': 'export const value: number = 1;',
    'a.test.ts': "import { value } from './value.js'; test('one', () => { check(value === 1); });",
  });

test('an entry is used only if it is whole, and its key and source are the same', () => {
  const slot = { folder: create().path(CACHE), name: 'entry', key: 'key', source: Buffer.from('source') };
  const entry = { facts: { size: 1 }, code: 'value = 1', bytecode: Buffer.from('bytecode') };
  writeCache(slot, entry);
  check(equal(readCache(slot), entry));
  check(!readCache({ ...slot, key: 'other' }) && !readCache({ ...slot, source: Buffer.from('sourcE') }));
  const file = join(slot.folder, readdirSync(slot.folder)[0]);
  const whole = readFileSync(file);
  for (let at = 0; at < whole.length; at++) {
    for (const damaged of [whole.subarray(0, at), whole.map((byte, index) => (index === at ? byte ^ 1 : byte))]) {
      writeFileSync(file, damaged);
      check(readCache(slot) === undefined, at);
    }
  }
});

test("the key has the version of each of the compiler's packages", () => {
  for (const name of ['oxc-parser', 'oxc-transform', '@oxc-project/runtime', 'magic-string']) {
    const { version } = JSON.parse(readFileSync(join(REPOSITORY, 'node_modules', name, 'package.json'), 'utf8'));
    check(compilerIdentity().split(' ').includes(version), name);
  }
});

test('an edit that keeps size and time is seen', async () => {
  const project = create();
  utimesSync(project.path('value.ts'), 1000, 1000);
  check((await project.run()).status === 0);
  project.write({ 'value.ts': 'export const value: number = 2;' });
  utimesSync(project.path('value.ts'), 1000, 1000);
  check((await project.run()).status === 1);
});

test('a changed tsconfig, and --release, are seen', async () => {
  const project = new Project({
    'base.json': { compilerOptions: { useDefineForClassFields: true } },
    'tsconfig.json': { extends: './base.json' },
    'lib.ts': "import { assert } from 'everycheck'; export const guard = () => assert(false);",
    'a.test.ts': `import { guard } from './lib.js'; class Box { field?: number }
      test('defines', () => { check('field' in new Box()); }); test('asserts', () => { check(throws(guard)); });`,
  });
  check(equal((await project.report()).statuses, { defines: 'passed', asserts: 'passed' }));
  check(equal((await project.report(['--release'])).statuses, { defines: 'passed', asserts: 'failed' }));
  project.write({ 'base.json': { compilerOptions: { useDefineForClassFields: false } } });
  check(equal((await project.report()).statuses, { defines: 'failed', asserts: 'passed' }));
});

test('runs share a cache at once, do without one that cannot be written, and use it when warm', async () => {
  const project = create();
  check((await project.run(['--no-cache'])).status === 0 && !existsSync(project.path(CACHE)));
  const runs = await Promise.all([project.run(), project.run()]);
  check(runs.every(({ status }) => status === 0));
  const entry = join(
    project.path(CACHE),
    readdirSync(project.path(CACHE)).find((name) => /^[a-z0-9]{12,}$/.test(name)),
  );
  const { ino } = statSync(entry);
  await project.run();
  check(statSync(entry).ino === ino);
  // A file in the folder's place refuses even the superuser.
  rmSync(project.path(CACHE), { recursive: true });
  writeFileSync(project.path(CACHE), '');
  const { status, stderr } = await project.run();
  check(status === 0 && stderr === '');
});

test.each(['modules', 'process'])(
  'a mock does not get into code compiled meanwhile, with --isolate %s',
  async (mode) => {
    const project = create().write({
      'a.test.ts': `test('imports', async () => { mock.method(JSON, 'stringify', () => 'broken');
      check((await import('./value.js')).value === 1); check(JSON.stringify() === 'broken'); });`,
      'other.ts': 'export const other: number = 2;',
      'b.test.ts': `test('imports', async () => { mock.method(JSON, 'parse', () => 'broken');
      check((await import('./other.js')).other === 2); check(JSON.parse() === 'broken'); });`,
    });
    check(equal((await project.report(['--isolate', mode])).problems, []));
  },
);

test('import() in evaluated text works when the cache is warm too', async () => {
  const project = new Project({
    'a.test.ts': `test('Function', async () => { check((await new Function('return import("node:os")')()).EOL.length > 0); });`,
    'b.test.ts': `test('eval', async () => { check((await eval('import("node:os")')).EOL.length > 0); });`,
  });
  for (const _ of ['cold', 'warm'])
    check(equal((await project.report()).statuses, { Function: 'passed', eval: 'passed' }));
});
