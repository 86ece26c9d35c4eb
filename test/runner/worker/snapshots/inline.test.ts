import { chmodSync, readFileSync, statSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { counts, HEAD, projectOf } from './project.js';

test('inline snapshots are written, and no other byte changes', async () => {
  const source = (one, block, stale) =>
    `\ufeff${HEAD}type T = { a: 1 }; // 😀
test('t', async () => {
  const é: string = '😀'; check(snapshot.inline(é${one} /* kept */,));
\tfor (const _ of [1, 2]) check(snapshot
\t  .inline(({ a: '\`\${\\\\', b: '\\n\\n' })${block}));
  check(snapshot.inline(await 2, ${stale}));
  check(snapshot.inline(3, "3"));
});`.replaceAll('\n', '\r\n');
  const before = source('', '', "'1'");
  const after = source(
    ', `"😀"`',
    ', `\n\t  \t{\n\t  \t  "a": "\\`\\${\\\\",\n\t  \t  "b": "\n\n\t  \t",\n\t  \t}\n\t  `',
    '`2`',
  );
  const project = projectOf({}).write({
    'a.test.ts': Buffer.from(before),
    'b.test.ts': Buffer.from(before, 'utf16le'),
  });
  chmodSync(project.path('a.test.ts'), 0o755);
  const { mode } = statSync(project.path('a.test.ts'));
  check(
    (await project.report([], { env: { CI: '1' } })).counts.failedChecks === 8 && project.read('a.test.ts') === before,
  );
  const report = await project.report(['-u']);
  check(equal(report.problems, []) && equal(report.snapshots, counts({ written: 4, changed: 2 })));
  check(equal(project.read('a.test.ts'), after) && statSync(project.path('a.test.ts')).mode === mode);
  check(readFileSync(project.path('b.test.ts'), 'utf16le') === after);
  check((await project.report([], { env: { CI: '1' } })).ok);
});

test('what cannot be written safely is refused, and the source is untouched', async () => {
  const tests = {
    two: "for (const value of [1, 2]) test('two', () => { check(snapshot.inline(value)); });",
    oneMatches: "for (const value of [1, 2]) test('one', () => { check(snapshot.inline(value, '1')); });",
    variable: "const text = '1'; test('variable', () => { check(snapshot.inline(2, text)); });",
    edited: `import { appendFileSync } from 'node:fs';
      test('edited', () => { appendFileSync(import.meta.filename, '// more'); check(snapshot.inline(1)); });`,
  };
  const project = projectOf(tests);
  const report = await project.report(['-u']);
  check(report.counts.passed === 0 && report.snapshots === undefined);
  for (const name of ['one', 'two']) check(/reached with different values/.test(report.messages(name)[0]));
  check(/not a literal/.test(report.messages('variable')[0]));
  check(/edited during the run/.test(report.messages('edited')[0]));
  for (const [name, text] of Object.entries(tests))
    check(project.read(`${name}.test.ts`) === HEAD + text + (name === 'edited' ? '// more' : ''));
});

test('they are written past a crash, into a helper of two files, and under plain Node', async () => {
  const uses = (name) => `import { ${name} } from './test-helper.ts'; test('t', ${name});`;
  const helper = (a, b) =>
    `${HEAD}export const a = () => { check(snapshot.inline(1${a})); }; export const b = () => { check(snapshot.inline(2${b})); };`;
  const crash = (text) =>
    `test('a', () => { check(snapshot.inline(1${text})); }); test('b', () => { process.kill(process.pid, 'SIGKILL'); });`;
  const plain = (text) => `${HEAD}test('a', () => { check(snapshot.inline(1${text})); });`;
  const project = projectOf({ a: uses('a'), b: uses('b'), crash: crash('') }).write({
    'test-helper.ts': helper('', ''),
    'plain.js': plain(''),
  });
  const [report, alone] = await Promise.all([
    project.report(['-j', '1', 'a.test.ts', 'b.test.ts', 'crash.test.ts']),
    project.node(['plain.js']),
  ]);
  check(report.counts.failed === 1 && alone.status === 0, [report.problems, alone.stdout]);
  check(equal(project.read('test-helper.ts'), helper(', `1`', ', `2`')));
  check(project.read('crash.test.ts') === HEAD + crash(', `1`'));
  check(project.read('plain.js') === plain(', `1`'));
});
