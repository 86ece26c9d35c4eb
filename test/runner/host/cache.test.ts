import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';

const CACHE = 'node_modules/.cache/everycheck';
const create = () =>
  new Project({
    'value.ts': 'export const value: number = 1;',
    'a.test.ts': "import { value } from './value.js'; test('one', () => { check(value === 1); });",
  });

test('damaged entries are passed over', async () => {
  const project = create();
  await project.run();
  const damages = [
    (bytes) => bytes.subarray(0, 8 * Math.floor(bytes.length / 16)),
    (bytes) => Buffer.from(bytes.toString('latin1').replace('value = 1', 'value = 2'), 'latin1'),
    (bytes) => bytes.fill(0xff, Math.floor(bytes.length * 0.8), Math.floor(bytes.length * 0.9)),
    () => '',
  ];
  for (const damage of damages) {
    const entries = readdirSync(project.path(CACHE)).map((name) => join(project.path(CACHE), name));
    check(entries.length === 3);
    for (const entry of entries) writeFileSync(entry, damage(readFileSync(entry)));
    check(equal((await project.report()).statuses, { one: 'passed' }));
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
  project.write({ 'base.json': { compilerOptions: { useDefineForClassFields: false } } });
  check(equal((await project.report(['--release'])).statuses, { defines: 'failed', asserts: 'failed' }));
  check(equal((await project.report()).statuses, { defines: 'failed', asserts: 'passed' }));
});

test('runs share a cache at once, do without one that cannot be written, and use it when warm', async () => {
  const project = create();
  check((await project.run(['--no-cache'])).status === 0 && !existsSync(project.path(CACHE)));
  const runs = await Promise.all([project.run(), project.run(), project.run()]);
  check(runs.every(({ status }) => status === 0));
  const entry = join(
    project.path(CACHE),
    readdirSync(project.path(CACHE)).find((name) => name !== 'history.json'),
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
