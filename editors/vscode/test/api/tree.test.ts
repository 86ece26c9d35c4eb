// Finding projects, files and tests, and following their changes.
import { existsSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { Project } from '../../../../test/support/project.js';
import { FakeWindow } from '../support/fake-window.js';
import { open, soon } from '../support/open.js';

const testsIn = (window, file) => window.tree.flatMap((path) => path.split(`${file}/`)[1] ?? []);

test('a file is loaded only when it is shown or expanded, and its tests do not run', async ({ cleanup }) => {
  const source = (name) => `import fs from 'node:fs'; fs.writeFileSync('${name} loaded', '');
    describe('sum' + 's', () => {
      test.each([1, 2])('of %d', () => { fs.writeFileSync('ran', ''); }); });`;
  const { project, window } = open({ 'a.test.ts': source('a'), 'deep/er/b.test.ts': source('b') }, cleanup);
  await window.item('b.test.ts');
  check(equal(window.tree, ['shop', 'shop/a.test.ts', 'shop/deep', 'shop/deep/er', 'shop/deep/er/b.test.ts']));
  window.show(project.path('a.test.ts'));
  await soon(() => check(equal(testsIn(window, 'a.test.ts'), ['sums', 'sums/of 1', 'sums/of 2'])));
  check(
    equal(
      ['sums', 'of 2'].map((label) => window.items(label)[0].range.start.line),
      [1, 2],
    ),
  );
  check(existsSync(project.path('a loaded')) && !existsSync(project.path('b loaded')));
  await window.expand('b.test.ts');
  check(testsIn(window, 'b.test.ts').length === 3 && !existsSync(project.path('ran')));
});

test('namesakes are told apart, also from a group', async ({ cleanup }) => {
  const source = `test('same', () => {});
    test('same', () => { check(false); });
    describe('same', () => { test('a::b#2\\0', () => {}); test('', () => {}); describe('', () => { test('in', () => {}); }); });`;
  const { window } = open({ 'a.test.ts': source }, cleanup);
  await window.expand('a.test.ts');
  const inGroup = ['same/a::b#2\0', 'same/(no name)', 'same/(no name)', 'same/(no name)/in'];
  check(equal(testsIn(window, 'a.test.ts'), ['same', 'same', 'same', ...inGroup]));
  const [first, second, group] = window.items('same');
  check(equal((await window.run([second])).states, ['same failed']));
  check(equal((await window.run([first])).states, ['same passed']));
  check(equal((await window.run([group])).states, ['(no name) passed', 'a::b#2\0 passed', 'in passed']));
});

test('a table of 1,000 rows keeps its order, and one row runs alone', async ({ cleanup }) => {
  const source = "test.each(Array.from({ length: 1000 }, (_, n) => n))('row %d', (n) => { check(n !== 700); });";
  const { window } = open({ 'a.test.ts': source }, cleanup);
  await window.expand('a.test.ts');
  const rows = [...window.items('a.test.ts')[0].children.values()].sort((a, b) => a.sortText.localeCompare(b.sortText));
  check(rows.length === 1000 && rows.every(({ label }, index) => label === `row ${index}`));
  check(equal((await window.run([rows[700]])).states, ['row 700 failed']));
  check((await window.run()).states.filter((state) => state.endsWith('passed')).length === 999);
});

test('a syntax error is shown, and the tests stay until it is mended', async ({ cleanup }) => {
  const { project, window } = open({ 'a.test.ts': "test('kept', () => {}); test('gone', () => {});" }, cleanup);
  await window.expand('a.test.ts');
  const [[file], [kept]] = [window.items('a.test.ts'), window.items('kept')];
  window.save(project, 'a.test.ts', "test('kept', () => {});\ntest('new', (");
  await soon(() => check(/^Line 2: /.test(file.error)));
  check(equal(testsIn(window, 'a.test.ts'), ['kept', 'gone']));
  check(
    equal(
      (await window.run([file])).messagesOf('a.test.ts').map(({ location }) => location.range.start.line),
      [1],
    ),
  );
  window.save(project, 'a.test.ts', "\n\ntest('kept', () => {});\ntest('new', () => {});");
  await soon(() => check(equal(testsIn(window, 'a.test.ts'), ['kept', 'new'])));
  check(!file.error && window.items('kept')[0] === kept && kept.range.start.line === 2 && window.notices.length === 0);
});

test('a renamed file, a removed folder and a new setting change the tree', async ({ cleanup }) => {
  const source = "test('t', () => {});";
  const { project, window } = open({ 'old.test.ts': source, 'unit/b.test.ts': source }, cleanup);
  await window.expand('old.test.ts');
  window.delete(project, 'old.test.ts');
  window.create(project, '[new] (1).test.ts', source);
  window.show(project.path('[new] (1).test.ts'));
  window.delete(project, 'unit');
  await soon(() => check(equal(window.tree, ['shop', 'shop/[new] (1).test.ts', 'shop/[new] (1).test.ts/t'])));
  check(equal((await window.run(window.items('t'))).states, ['t passed']));
  window.save(project, 'package.json', { everycheck: { exclude: '*.test.ts' } });
  await soon(() => check(equal(window.tree, ['shop'])));
  check(equal(window.notices, []));
});

test('several folders, each in its dialect', async ({ cleanup }) => {
  const body = "describe('group', () => { it('passes', () => {}); it('fails', () => { throw new Error('no'); }); });";
  const dialects = {
    vitest: { 'a.test.js': `import { describe, it } from 'vitest'; ${body}` },
    jest: { 'package.json': { jest: {} }, 'a.test.js': body },
    mocha: { 'package.json': {}, '.mocharc.json': {}, 'test/a.test.js': body },
    node: { 'a.test.js': `import { describe, it } from 'node:test'; ${body}` },
  };
  const window = new FakeWindow(Object.entries(dialects).map(([folder, files]) => new Project(files, { folder })));
  cleanup(window.close);
  await soon(() => check(window.items('a.test.js').length === 4));
  await Promise.all(window.items('a.test.js').map(window.controller.resolveHandler));
  check(
    equal(
      window.items('group').map(({ range }) => range.start.line),
      [0, 0, 0, 0],
    ),
  );
  check(equal((await window.run(window.items('fails'))).states, Array(4).fill('fails failed')));
  window.vscode.workspace.workspaceFolders.splice(1);
  window.emitter('folders').fire();
  await soon(() => check(window.tree.every((path) => path.startsWith('vitest'))));
});

test("projects below the folder are found, and a workspace's packages are one project", async ({ cleanup }) => {
  const source = "test('t', () => {});";
  const project = new Project({
    'web/package.json': { devDependencies: { everycheck: '*' }, workspaces: ['packages/*'] },
    'web/packages/ui/package.json': { name: 'ui', scripts: { test: 'everycheck' } },
    'web/packages/ui/a.test.ts': source,
    'other/package.json': {},
    'other/b.test.ts': source,
  });
  const window = new FakeWindow([project]);
  cleanup(window.close);
  window.delete(project, 'package.json');
  await window.item('project/web');
  await soon(() => check(window.controller.items.size === 1));
  await window.expand('a.test.ts');
  check(window.tree.at(-1) === 'project/web/packages/ui/a.test.ts/t' && window.tree.length === 5);
  check(equal((await window.run(window.items('t'))).states, ['t passed']));
});
