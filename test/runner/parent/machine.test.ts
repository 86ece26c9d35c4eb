// A machine that misbehaves gives a message that names the cause, and loses no result.
import { chmodSync } from 'node:fs';
import { check, describe, equal, test } from 'everycheck/test';
import { CLI, Project } from '../../support/project.js';

const PASSES = { 'a.test.ts': "test('passes', () => {});" };

test('coverage that cannot be written is a failure beside the results', async () => {
  const report = await new Project({ ...PASSES, 'source.ts': 'export const a = 1;', coverage: '' }).report([
    '--coverage',
  ]);
  check(equal(report.statuses, { passes: 'passed', '--coverage': 'failed' }));
  check(/could not be reported.*coverage/.test(report.messages('--coverage')[0]));
});

test('coverage leaves set-up files out, and shows UTF-16 as text', async () => {
  const project = new Project({
    ...PASSES,
    'each.ts': 'process.env.A = "1";',
    'once.ts': 'export default () => {};',
    'wide.ts': Buffer.from('\ufeffexport const größe = 1;\n', 'utf16le'),
  });
  await project.run(['--coverage', '--import', './each.ts', '--global-setup', './once.ts']);
  check(equal(project.read('coverage/lcov.info').match(/^SF:.*/gm), ['SF:wide.ts']));
  check(project.read('coverage/wide.ts.html').includes('export const größe'));
});

describe('with a POSIX shell', { skip: process.platform === 'win32' }, () => {
  const shell = (project, script) => project.start('/bin/sh', ['-c', script, 'sh', process.execPath, CLI]).ended;

  test('a folder that cannot be read is named, unless it is excluded', { skip: process.getuid?.() === 0 }, async () => {
    const project = new Project({ ...PASSES, 'data/x': '', 'known/x': '' });
    for (const name of ['data', 'known']) chmodSync(project.path(name), 0);
    const report = await project.report(['--exclude', 'known']);
    for (const name of ['data', 'known']) chmodSync(project.path(name), 0o700);
    check(report.ok && report.stderr.includes('cannot read data') && !report.stderr.includes('known'));
  });

  test('a temporary folder that fills up is named', async () => {
    const project = new Project({ 'a.test.ts': "for (let i = 0; i < 9000; i++) test('t' + i, () => {});" });
    const runs = [0, 64].map((blocks) => shell(project, `ulimit -f ${blocks}; "$@" --no-cache --reporter tap`));
    for (const { status, stdout, stderr } of await Promise.all(runs))
      check(status > 0 && /EFBIG.*set TMPDIR/.test(stdout + stderr));
  });

  test('a report goes into a named pipe whole', async () => {
    const { stdout } = await shell(
      new Project(PASSES),
      'mkfifo pipe; "$@" --reporter json=pipe >/dev/null & cat pipe; wait',
    );
    check(JSON.parse(stdout).counts.passed === 1);
  });

  test('output survives a program that opens /dev/stderr', async () => {
    const { tests } = await new Project({
      'a.test.ts': `import { execSync } from 'node:child_process';
        test.each(['a long first line', 'two', 'two'])('%s', (text) => void execSync('echo ' + text + ' > /dev/stderr', { stdio: 'inherit' }));`,
    }).report();
    check(
      equal(
        tests.map(({ output }) => output),
        ['a long first line\n', 'two\n', 'two\n'],
      ),
    );
  });
});
