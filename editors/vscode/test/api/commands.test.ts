// Updating snapshots, diagnosing a test and mutating a file.
import { check, equal, test } from 'everycheck/test';
import { open, soon } from '../support/open.js';
import { processesIn } from '../support/processes.js';

const AGE = { 'age.ts': '\nexport const isAdult = (age: number) => age >= 18;' };

test('a snapshot opens a diff, and is updated for the chosen test alone', async ({ cleanup }) => {
  const source = `import { check, snapshot, test } from 'everycheck/test';
    test('one', () => { check(snapshot.inline(1, \`8\`)); });
    test('two', () => { check(snapshot.inline(2, \`9\`)); });`;
  const { project, window } = open({ 'a.test.ts': source }, cleanup);
  await window.expand('a.test.ts');
  const [message] = (await window.run()).messagesOf('one');
  check(equal([message.actualOutput, message.expectedOutput, message.contextValue], ['1', '8', 'everycheckSnapshot']));
  await window.commands['everycheck.updateSnapshots']({ test: window.items('one')[0], message });
  check(project.read('a.test.ts') === source.replace('8', '1'));
  check(equal((await window.run()).states, ['one passed', 'two failed']));
  window.show(project.path('a.test.ts'));
  await window.commands['everycheck.updateSnapshots']();
  check(project.read('a.test.ts') === source.replace('8', '1').replace('9', '2'));
});

test('the test at the cursor is diagnosed', async ({ cleanup }) => {
  const source = `const cart = [];
    test('fills', () => { cart.push(1); });
    test('is empty', () => {
      check(cart.length === 0); });
    test('is wrong', () => { check(false); });`;
  const { project, window } = open({ 'a.test.ts': source }, cleanup);
  window.show(project.path('a.test.ts'), 4);
  await window.commands['everycheck.diagnose']();
  check(equal(window.notices, ['"is empty" is polluted: it passes alone, and fails after "fills" of a.test.ts.']));
});

test('a diagnosis goes on to the other files if the user asks', async ({ cleanup }) => {
  const { window } = open(
    {
      'package.json': { mocha: {} },
      'test/a.js': "it('pollutes', () => { globalThis.left = 1; });",
      'test/b.js': "it('suffers', () => { if (globalThis.left) throw new Error('left'); });",
    },
    cleanup,
  );
  await window.expand('b.js');
  window.answer = 'Search All Files';
  await window.commands['everycheck.diagnose'](window.items('suffers')[0]);
  check(
    /^No cause.*in its file/.test(window.notices[0]) && /polluted.*"pollutes" of test\/a\.js/.test(window.notices[1]),
  );
});

test('the survivors are marked at their code, until it is edited', async ({ cleanup }) => {
  const source = "import { isAdult } from './age.js'; test('t', () => { check(isAdult(19) && !isAdult(17)); });";
  const { project, window } = open({ ...AGE, 'age.test.ts': source }, cleanup);
  const document = window.show(project.path('age.ts'));
  await window.commands['everycheck.mutate']();
  const marks = window.marks
    .get(project.path('age.ts'))
    .map(({ message, range }) => `${range.start.line + 1} ${message}`);
  check(equal(marks, ['2 Mutant survived: age >= 18  →  age > 18', '2 Mutant survived: 18  →  19']));
  check(equal(window.notices, ['Mutants of age.ts: 4 killed, 2 survived, 0 not covered.']));
  window.emitter('edit').fire({ document, contentChanges: [{}] });
  check(window.marks.size === 0);
});

test('a command that cannot work says why', async ({ cleanup }) => {
  const source = "import { isAdult } from './age.js'; test('t', () => { check(isAdult(1)); });";
  const { project, window } = open({ ...AGE, 'age.test.ts': source }, cleanup);
  await window.commands['everycheck.mutate']();
  window.show(project.path('age.test.ts'));
  await window.commands['everycheck.mutate']();
  window.show(project.path('age.ts'));
  await window.commands['everycheck.diagnose']();
  await window.commands['everycheck.mutate']();
  const wanted = [/Open a file/, /This is a test file/, /This is no test file/, /the tests must pass/];
  check(window.notices.length === 4 && wanted.every((text, index) => text.test(window.notices[index])));
});

test('no process is left when the extension ends in the middle of a command', async ({ cleanup }) => {
  const source = "import './age.js'; test('t', { timeout: 0 }, () => new Promise(() => setInterval(() => {}, 1000)));";
  const { project, window } = open({ ...AGE, 'age.test.ts': source }, cleanup);
  window.show(project.path('age.ts'));
  const mutating = window.commands['everycheck.mutate']();
  await soon(() => check(processesIn(project.root).some((command) => command.includes(' mutate '))));
  await Promise.all([window.close(), mutating]);
  await soon(() => check(equal(processesIn(project.root), [])));
  check(equal(window.notices, []));
});
