// The rules about paths by which a worker is moved into its copy, and kept there.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { relocation } from '../../../dist/runner/clients/mutation/sandbox/relocate.js';
import { SandboxPolicy } from '../../../dist/runner/hosts/node/mutation/sandbox-policy.js';
import { Project } from '../../support/project.js';

test.each([
  ['/my app.v2', '/copy/my app.v2'],
  ['--require=/my app.v2/a.js', '--require=/copy/my app.v2/a.js'],
  ['/bin:/my app.v2/bin:/my app.v2/node_modules/.bin', '/bin:/copy/my app.v2/bin:/my app.v2/node_modules/.bin'],
  ['file:///my%20app.v2/a.js', 'file:///copy/my%20app.v2/a.js'],
  ['^/my app\\.v2/src/(.*)$', '^/copy/my app\\.v2/src/(.*)$'],
  ['^\\/my app\\.v2\\/src', '^\\/copy\\/my app\\.v2\\/src'],
  ['/my app.v2-old/a.js', '/my app.v2-old/a.js'],
  ['/other/my app.v2/a.js', '/other/my app.v2/a.js'],
  ['/my app.v2/packages/a/node_modules/b', '/my app.v2/packages/a/node_modules/b'],
])(
  'in a setting, %s becomes %s',
  { skip: process.platform === 'win32' && 'these are POSIX paths' },
  (given, wanted) => {
    const relocate = relocation('/my app.v2', '/copy/my app.v2');
    check(equal(relocate({ [given]: [given, 1, null] }), { [wanted]: [wanted, 1, null] }));
  },
);

test("in the system's temporary folder a mutant may add entries, and change only what the baseline did", () => {
  const temporary = new Project({ 'theirs/a': '', 'ours/log': '', 'ours/old': '', 'work/project/a': '' }).root;
  const at = (name) => join(temporary, name);
  const layout = {
    ...{ copy: at('run/1/files'), temporary: at('run/1/tmp'), cache: at('run/cache-1'), packageFolders: [] },
    ...{ systemTemporary: [temporary], closed: [at('run'), at('work/project')] },
  };
  const channel = { send() {}, flush() {} };
  const [baseline, mutant] = [undefined, [at('ours/log')]].map((paths) => new SandboxPolicy(layout, paths, channel));
  const names = [
    'new',
    'ours/log',
    'ours/new',
    'ours/old',
    'theirs',
    'theirs/new',
    'work',
    'work/project/a',
    'run/2',
    '',
  ];
  const allowedBy = (policy) => names.filter((name) => policy.allows(at(name)));
  check(equal(allowedBy(baseline), names.slice(0, 6)) && equal(allowedBy(mutant), names.slice(0, 3)));
  mutant.willWrite(at('made-XXXXXX'));
  for (const name of ['made-a1b2c3', 'made-long-ago']) mkdirSync(at(name));
  check(mutant.allows(at('made-a1b2c3/a')) && !mutant.allows(at('made-long-ago/a')));
});
