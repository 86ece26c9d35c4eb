import { rmSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { CLI, Project, until } from '../../support/project.js';

test('watch mode reruns what each change reaches, and survives what breaks', async ({ cleanup }) => {
  const project = new Project({
    'deep.ts': 'export const value = 1;',
    'middle.ts': "export * from './deep.js';",
    'a.test.ts': "import { value } from './middle.js'; test('a', () => { check(value === 1); });",
    'rate.txt': '1',
    'b.test.ts': `import fs from 'node:fs'; test('b', () => { check(fs.readFileSync('rate.txt', 'utf8') === '1');
      fs.writeFileSync('log.txt', String(Math.random())); fs.readFileSync('log.txt'); });`,
  });
  const { child, output, ended } = project.start(process.execPath, [CLI, '--watch', '--verbose']);
  cleanup(() => child.kill('SIGKILL'));
  let rounds = 0;
  const nextRound = async () => {
    await until(() => output.stdout.split('Watching for changes').length > rounds + 1);
    // chokidar drops a second change to one file within 50 ms.
    await new Promise((resolve) => setTimeout(resolve, 60));
    return output.stdout.split('Watching for changes')[rounds++].match(/^(pass|fail) \S+/gm);
  };

  check(equal(await nextRound(), ['pass a.test.ts', 'pass b.test.ts']));
  for (const [files, wanted] of [
    [{ 'deep.ts': 'export const value = 2;' }, ['fail a.test.ts']],
    [{ 'deep.ts': 'export const = ;' }, ['fail a.test.ts']],
    [{ 'deep.ts': 'export const value = 1;' }, ['pass a.test.ts']],
    [{ 'new/c.test.ts': "import '../later.js';" }, ['fail new/c.test.ts']],
    [{ 'later.ts': '' }, ['pass new/c.test.ts']],
    [{ 'rate.txt': '2' }, ['fail b.test.ts']],
  ]) {
    project.write(files);
    check(equal(await nextRound(), wanted));
  }
  rmSync(project.path('b.test.ts'));
  rmSync(project.path('middle.ts'));
  check(equal(await nextRound(), ['fail a.test.ts']));
  project.write({ 'package.json': '{' });
  await until(() => output.stderr.includes('not valid JSON'));
  await new Promise((resolve) => setTimeout(resolve, 60));
  project.write({ 'package.json': { type: 'module' } });
  check(equal(await nextRound(), ['fail a.test.ts', 'pass new/c.test.ts']));
  child.kill('SIGINT');
  check((await ended).status === (lacks('signals') ? null : 130));
});
