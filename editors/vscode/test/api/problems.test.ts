// What the user is told when tests cannot be found, and what the project's text cannot do.
import { chmodSync, existsSync, rmSync, symlinkSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { Project, REPOSITORY } from '../../../../test/support/project.js';
import manifest from '../../package.json' with { type: 'json' };
import { Uri } from '../support/fake-values.js';
import { FakeWindow } from '../support/fake-window.js';
import { open, soon } from '../support/open.js';

const FILES = { 'a.test.ts': "test('t', () => {});" };
const DEPENDS = { devDependencies: { everycheck: '*' } };

function openUninstalled(files, cleanup) {
  const project = new Project({ ...FILES, ...files });
  rmSync(project.path('node_modules/everycheck'));
  const window = new FakeWindow([project]);
  cleanup(window.close);
  return { project, window };
}

const told = (window, advice) => soon(() => check(window.notices.length === 1 && advice.test(window.notices[0])));

test('a missing everycheck is named, and found once it is installed', async ({ cleanup }) => {
  const { project, window } = openUninstalled({ 'package.json': DEPENDS }, cleanup);
  await told(window, /everycheck is not installed.*npm install/);
  check(/npm install/.test((await window.run()).messagesOf('project')[0].message));
  symlinkSync(REPOSITORY, project.path('node_modules/everycheck'));
  window.emitter('create').fire(Uri.file(project.path('node_modules/everycheck')));
  await window.item('a.test.ts');
  check(!window.items('project')[0].error);
});

test('a project that does not name everycheck is left alone, until a file that imports it is shown', async ({
  cleanup,
}) => {
  const { project, window } = openUninstalled({}, cleanup);
  await window.controller.refreshHandler();
  check(window.tree.length === 0 && window.notices.length === 0);
  window.show(project.path('a.test.ts'));
  await told(window, /everycheck is not installed.*npm install/);
});

test('an older everycheck is named', async ({ cleanup }) => {
  const older = { name: 'everycheck', exports: { './package.json': './package.json' } };
  const project = new Project(FILES);
  rmSync(project.path('node_modules/everycheck'));
  const window = new FakeWindow([project.write({ 'node_modules/everycheck/package.json': older })]);
  cleanup(window.close);
  await told(window, /too old.*Update it/);
});

test('a missing Node is named, and the setting mends that', async ({ cleanup }) => {
  const { window } = open(FILES, cleanup, { settings: { nodePath: './absent' } });
  await told(window, /Node could not be started.*absent.*everycheck\.nodePath/);
  window.settings.nodePath = process.execPath;
  window.emitter('settings').fire({ affectsConfiguration: () => true });
  await window.item('a.test.ts');
});

test('an older Node is named', async ({ cleanup }) => {
  const project = new Project({
    'old.cjs': "Object.defineProperty(process.versions, 'node', { value: '18.20.0' });",
    'old-node': `#!/bin/sh\nexec "${process.execPath}" --require ./old.cjs "$@"`,
  });
  chmodSync(project.path('old-node'), 0o755);
  const window = new FakeWindow([project], { settings: { nodePath: './old-node' } });
  cleanup(window.close);
  await told(window, /Node 18\.20\.0 is too old.*Install Node 20\.19/);
});

test('a broken configuration is named as text, until it is mended', async ({ cleanup }) => {
  const broken = "throw new Error('see [this](command:workbench.action.quit)');";
  const { project, window } = open({ ...FILES, 'jest.config.cjs': broken }, cleanup);
  await told(window, /jest\.config\.cjs.*see \[this\] \(command:.*Mend the configuration/);
  check(typeof window.items('shop')[0].error === 'string');
  window.save(project, 'jest.config.cjs', 'module.exports = {};');
  await window.item('a.test.ts');
  check(!window.items('shop')[0].error && window.notices.length === 1);
});

test('names, messages and output stay text', async ({ cleanup }) => {
  const source = `test('$(bug) <b>\\n[a](command:quit)', () => {
    console.log('\\x1b]8;;command:quit\\x07click\\x1b[2J \\x1b[31mred');
    check(false, '[a](command:quit) **b**'); });`;
  const { window } = open({ 'a.test.ts': source }, cleanup);
  await window.item('a.test.ts');
  const run = await window.run();
  const label = '\\$(bug) <b> [a](command:quit)';
  check(run.messagesOf(label)[0].message.startsWith('[a](command:quit) **b**'));
  check(run.output.startsWith(']8;;command:quitclick[2J \x1b[31mred\r\n'));
});

test('nothing runs in an untrusted workspace', async ({ cleanup }) => {
  const config = "require('node:fs').writeFileSync('configured', ''); module.exports = {};";
  check(manifest.capabilities.untrustedWorkspaces.supported === false);
  const { project, window } = open({ ...FILES, 'jest.config.cjs': config }, cleanup, { isTrusted: false });
  check(equal([window.controller.profiles, window.commands], [{}, {}]) && !window.controller.resolveHandler);
  window.emitter('trust').fire();
  await window.item('a.test.ts');
  check(existsSync(project.path('configured')));
});
