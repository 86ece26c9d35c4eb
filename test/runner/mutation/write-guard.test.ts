import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { check, equal, test } from 'everycheck/test';
import { guardWrites } from '../../../dist/runner/hosts/node/mutation/write-guard.js';
import { lacks } from '../../support/lacks.js';
import { contentsOf } from './run.js';

/** Two folders with the same entries, of which only `open` may be written. */
async function guarded(work, prepare = () => {}) {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'everycheck-test-')));
  const [open, closed] = ['open', 'closed'].map((name) => join(root, name));
  for (const folder of [open, closed]) {
    for (const name of ['empty', 'full']) fs.mkdirSync(join(folder, name), { recursive: true });
    for (const name of ['file', 'full/file']) fs.writeFileSync(join(folder, name), folder);
  }
  prepare(open, closed);
  const before = contentsOf(closed);
  guardWrites({ allows: (path) => path.startsWith(open + sep), refuse: (path) => `no ${path}` });
  try {
    await work(open, closed);
    check(equal(contentsOf(closed), before));
  } finally {
    guardWrites(undefined);
    fs.rmSync(root, { recursive: true });
  }
}

const outcomeOf = async (call) => {
  try {
    await call();
    return 'done';
  } catch (error) {
    return error.code;
  }
};

// `at` gives a path in the folder that is changed, and `own` one in the open folder.
const CALLS = [
  ['writeFile', (at) => [at('file'), 'x']],
  ['writeFile', (at) => [Buffer.from(at('new')), 'x']],
  ['appendFile', (at) => [pathToFileURL(at('file')), 'x']],
  ['truncate', (at) => [at('file'), 1]],
  ['readFile', (at) => [at('file'), { flag: 'w+' }]],
  ['chmod', (at) => [at('file'), 0o600]],
  ['utimes', (at) => [at('file'), 1, 1]],
  ['lutimes', (at) => [at('file'), 1, 1]],
  ['rm', (at) => [at('full'), { recursive: true, force: true }]],
  ['rmdir', (at) => [at('empty')]],
  ['unlink', (at) => [at('file')]],
  ['mkdir', (at) => [at('a/b'), { recursive: true }]],
  ['mkdtemp', (at) => [at('a')]],
  ['rename', (at, own) => [at('file'), own('new')]],
  ['rename', (at, own) => [own('full/file'), at('file')]],
  ['copyFile', (at, own) => [own('full/file'), at('file')]],
  ['cp', (at, own) => [own('full'), at('a/b'), { recursive: true }]],
  ['link', (at, own) => [at('file'), own('new')]],
];

test.each([
  ['sync', (name) => fs[`${name}Sync`]],
  ['callback', (name) => promisify(fs[name])],
  ['promise', (name) => fs.promises[name]],
])('each %s call is refused in one folder, and works in the other', async (_, formOf) => {
  for (const [name, argumentsOf] of CALLS)
    await guarded(async (open, closed) => {
      const within = (folder) => (entry) => join(folder, entry);
      const callIn = (folder) => outcomeOf(() => formOf(name)(...argumentsOf(within(folder), within(open))));
      check(equal([await callIn(closed), await callIn(open)], ['EACCES', 'done']), name);
    });
});

test('a file can be opened for reading alone', () =>
  guarded(async (_, closed) => {
    const file = join(closed, 'file');
    for (const flags of ['w', 'a', 'r+', fs.constants.O_RDWR, fs.constants.O_TRUNC])
      check((await outcomeOf(() => fs.promises.open(file, flags))) === 'EACCES', `${flags}`);
    const error = await new Promise((resolve) => fs.createWriteStream(file).on('error', resolve).end('x'));
    check(error.message === `no ${file}`);
    const handle = await fs.promises.open(file);
    check((await handle.readFile('utf8')) === closed);
    if (process.platform === 'linux')
      for (const call of [() => handle.chmod(0o600), () => fs.futimesSync(handle.fd, 1, 1)])
        check((await outcomeOf(call)) === 'EACCES');
    await handle.close();
  }));

test('a link is judged by where it leads, and can itself be removed', { skip: lacks('symbolic links') }, () =>
  guarded(
    async (open) => {
      const calls = [
        () => fs.writeFileSync(join(open, 'out/file'), 'x'),
        () => fs.writeFileSync(join(open, 'dangling'), 'x'),
        () => fs.rmSync(`${open}/out/`, { recursive: true }),
        () => fs.mkdirSync(`${open}/missing/../out/new`, { recursive: true }),
        () => fs.cpSync(join(open, 'full'), join(open, 'empty'), { recursive: true }),
        ...(process.platform === 'win32' ? [] : [() => fs.rmSync(`${open}/out/../file`)]),
      ];
      for (const call of calls) check((await outcomeOf(call)) === 'EACCES', `${call}`);
      fs.rmSync(join(open, 'out'), { recursive: true });
    },
    (open, closed) => {
      fs.symlinkSync(join(closed, 'full'), join(open, 'out'), 'junction');
      fs.symlinkSync('../closed/new', join(open, 'dangling'));
      fs.symlinkSync(join(closed, 'file'), join(open, 'empty/file'));
    },
  ),
);

test('a call that can change nothing has its usual outcome', () =>
  guarded(async (_, closed) => {
    check((await outcomeOf(() => fs.writeFileSync(join(closed, 'missing/file'), 'x'))) === 'ENOENT');
    check((await outcomeOf(() => fs.mkdirSync(closed))) === 'EEXIST');
    fs.mkdirSync(closed, { recursive: true });
    fs.rmSync(join(closed, 'missing'), { force: true });
    if (process.platform !== 'win32') fs.writeFileSync('/dev/null', 'x');
  }));
