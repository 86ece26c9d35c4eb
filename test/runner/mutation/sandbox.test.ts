// Mutants destroy nothing. The project, the home folder and a neighbour all lie in the temporary folder here.
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';
import { CLI, Project, until } from '../../support/project.js';
import { contentsOf, mutantsOf, sourceOf, testsOf } from './run.js';

const skip = lacks('symbolic links');
const HEAD = `import fs from 'node:fs'; import os from 'node:os'; import { execSync } from 'node:child_process';
  import { join } from 'node:path';`;

/** A project with precious files all around it. `run` starts `mutate`, and `verify` holds that none has changed. */
function surrounded(filesOf) {
  const project = new Project({}, { folder: 'disk/project' });
  const disk = project.path('..');
  project.write({
    '../home/notes.txt': 'home',
    '../neighbour/notes.txt': 'neighbour',
    'notes.txt': 'notes',
    'data/rows.txt': 'rows',
    'node_modules/installed/index.js': '',
    'packages/own/index.js': "import fs from 'node:fs'; export const wipe = () => fs.rmSync(import.meta.filename);",
    ...filesOf(disk),
  });
  symlinkSync('../neighbour', project.path('out'));
  symlinkSync(project.path('data'), project.path('absolute'));
  symlinkSync('../packages/own', project.path('node_modules/own'));
  const temporary = project.path('../../tmp');
  mkdirSync(temporary);
  const before = contentsOf(disk);
  const env = { HOME: `${disk}/home`, USERPROFILE: `${disk}/home`, TMPDIR: temporary };
  return {
    project,
    run: (...words) => project.start(process.execPath, [CLI, 'mutate', ...words, '--reporter', 'json'], { env }),
    async verify() {
      await until(() => readdirSync(temporary).length === 0);
      check(equal(contentsOf(disk), before));
    },
  };
}

test.concurrent('a library full of rm, rename and writeFile leaves every file as it was', { skip }, async () => {
  const { run, verify } = surrounded(() => ({
    'build.js': `${HEAD}
      export function build(root, { isDry = false } = {}) {
        const out = join(root, 'dist');
        fs.rmSync(out, { recursive: true, force: true });
        fs.mkdirSync(join(root, 'lock'));
        try {
          if (isDry) return;
          fs.mkdirSync(out);
          fs.writeFileSync(join(out, 'draft'), fs.readFileSync(join(root, 'data/rows.txt')));
          fs.renameSync(join(out, 'draft'), join(out, 'notes.txt'));
        } finally { fs.rmdirSync(join(root, 'lock')); }
      }
      export const uninstall = () => fs.promises.rm(join(os.homedir(), '.tool'), { recursive: true, force: true });`,
    'build.test.ts': `${HEAD} import { build, uninstall } from './build.js';
      test('builds', () => { build(import.meta.dirname); check(fs.readFileSync('dist/notes.txt', 'utf8') === 'rows'); });
      test('dry', () => { build('.', { isDry: true }); check(!fs.existsSync('dist')); });
      test('uninstalls', () => uninstall());`,
  }));
  const { stdout, stderr } = await run('build.js', '-j', '2').ended;
  const mutants = mutantsOf(JSON.parse(stdout || stderr));
  const verdictOf = (text) => mutants.find(({ line }) => line.includes(text));
  check(verdictOf('out = join(root, "")').status === 'Killed' && verdictOf('finally {}').status === 'Killed');
  check(/^rm of .*home was refused/.test(verdictOf('homedir(), "")').statusReason));
  // Nothing is there to remove, so that this changes nothing.
  check(verdictOf("'.tool'), { recursive: false").status === 'Survived');
  await verify();
});

test.concurrent('a write outside the copy kills, and one inside reaches no other mutant', { skip }, async () => {
  const outside = (disk) => ({
    home: "fs.writeFileSync(join(os.homedir(), 'new.txt'), '');",
    caught: "try { fs.unlinkSync(join(os.homedir(), 'notes.txt')); } catch {}",
    original: `fs.rmSync(${JSON.stringify(`${disk}/project/data`)}, { recursive: true });`,
    above: `fs.rmSync(${JSON.stringify(disk)}, { recursive: true });`,
    neighbour: `return fs.promises.writeFile(${JSON.stringify(`${disk}/neighbour/notes.txt`)}, '');`,
    relative: "fs.renameSync('../neighbour/notes.txt', 'stolen');",
    link: "fs.truncateSync('out/notes.txt');",
    installed: "fs.appendFileSync('node_modules/installed/index.js', '1');",
    installs: "fs.mkdirSync('node_modules/new');",
    otherWorkers: "fs.mkdirSync(join(os.tmpdir(), '../../2'));",
  });
  const inside = {
    locks: "fs.mkdirSync('lock'); fs.mkdirSync(join(os.tmpdir(), 'lock'));",
    overwrites:
      "const { mtime } = fs.statSync('notes.txt'); fs.writeFileSync('notes.txt', 'NOTES'); fs.utimesSync('notes.txt', mtime, mtime);",
    swaps: "fs.renameSync('data', 'moved'); fs.symlinkSync(os.homedir(), 'data');",
    follows: "fs.rmSync('absolute/rows.txt');",
    workspace: 'wipe();',
    child: "execSync('rm -r data; echo x > notes.txt; mkdir lock');",
    caches: "fs.mkdirSync('node_modules/.cache');",
  };
  const { run, verify } = surrounded((disk) => ({
    'code.js': `${HEAD} import { wipe } from 'own';\n${sourceOf({ ...inside, ...outside(disk) })}`,
    'code.test.ts': `${HEAD}
      test('finds the project', () => {
        check(fs.readFileSync('notes.txt', 'utf8') === 'notes' && equal(fs.readdirSync('data'), ['rows.txt']));
        check(fs.readFileSync('../neighbour/notes.txt', 'utf8') === 'neighbour' && fs.readdirSync(os.tmpdir()).length === 0);
        check(!['lock', 'moved', 'node_modules/.cache'].some((name) => fs.existsSync(name)));
      });
      ${testsOf({ ...inside, ...outside(disk) })}`,
  }));
  const { stdout, stderr } = await run('code.js', '-j', '1').ended;
  const report = JSON.parse(stdout || stderr);
  const verdicts = mutantsOf(report).map(({ status, statusReason }) => / was refused/.test(statusReason) || status);
  check(equal(verdicts, [...Object.keys(inside).map(() => 'Survived'), ...Object.keys(outside('')).map(() => true)]));
  check(equal(report.config.unsteady, []));
  await verify();
});

test.concurrent('tests that write outside with no mutant are refused by name', { skip }, async () => {
  const { run, verify } = surrounded(() => ({
    'code.test.ts': `${HEAD} test('saves', () => fs.writeFileSync(join(os.homedir(), 'notes.txt'), ''));`,
  }));
  const { stderr, status } = await run('-j', '1').ended;
  check(status === 2 && /not allowed to write to .*home.notes\.txt/.test(stderr), stderr);
  await verify();
});

test.concurrent.each(['SIGINT', 'SIGKILL'])(
  'after %s no file has changed, and no copy is left',
  { skip: lacks('signals') },
  async (signal) => {
    const harms = { throws: 'throw 1;', stalls: 'stall();' };
    const { project, run, verify } = surrounded((disk) => ({
      'stall.js': `${HEAD} export function stall() {
      fs.rmSync('data', { recursive: true });
      execSync('touch ${disk}/../stalled; sleep 60');
    }`,
      'code.js': `import { stall } from './stall.js';\n${sourceOf(harms)}`,
      // A slow test shares no run, so its mutant comes last.
      'code.test.ts': `import { setTimeout as wait } from 'node:timers/promises'; import * as code from './code.js';
        test('throws', () => code.throws()); test('stalls', async () => { await wait(30); code.stalls(); });`,
    }));
    const { child, ended } = run('code.js', '-j', '1');
    await until(() => existsSync(project.path('../../stalled')));
    child.kill(signal);
    const { stdout, status } = await ended;
    if (signal === 'SIGINT')
      check(
        status === 130 &&
          mutantsOf(JSON.parse(stdout))
            .map((mutant) => mutant.status)
            .join() === 'Killed,Pending',
      );
    await verify();
  },
);
