import { check, equal } from 'everycheck/test';
import { SaxesParser } from 'saxes';
import { Parser } from 'tap-parser';
import { test } from '../../support/fixtures.js';

const NASTY = [
  '<&"\'> ]]> &amp;',
  'nul \0 \u001b[31mred\u001b[0m \ud800',
  'two\nlines\n...\nok 9',
  'a # TODO b',
  'a \\# SKIP',
  '=1+1',
  '::error::x\n::warning::y',
  'open {',
];

const HOSTILE = {
  'a.test.ts': `
      for (const text of ${JSON.stringify(NASTY)}) {
        test(text, () => { console.log('ok 1\\n' + text); check(false, text); check(false, 'second'); });
        test('passes ' + text, () => { console.log(text); });
      }
      test('skipped', { skip: 'why # not\\n<now>' }, () => {});
      test('throws', () => { throw null; }); test('exits', () => process.exit(0));
      test('hangs', { timeout: 10 }, () => new Promise(() => {}));
      test('dies', () => process.kill(process.pid, 'SIGKILL'));
      describe('group', () => { afterAll(() => { throw new Error('hook'); }); test('fine', () => { check(false, { warn: true }); }); });`,
  'b.test.ts': 'syntax error',
};

function readXml(text) {
  const elements = [];
  const open = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    elements.push({ name, attributes, text: '', parent: open.at(-1) });
    open.push(elements.at(-1));
  });
  parser.on('text', (content) => open.length > 0 && Object.assign(open.at(-1), { text: open.at(-1).text + content }));
  parser.on('closetag', () => open.pop());
  parser.write(text).close();
  return (wanted) => elements.filter(({ name }) => name === wanted);
}

function readCsv(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/gy)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end !== ',') rows.push([]);
  }
  return rows.slice(0, -1);
}

test('every reporter agrees with the exit status, whatever the names and failures', async ({ createProject }) => {
  const project = createProject(HOSTILE);
  const names = ['tap', 'junit', 'csv', 'github', 'pretty'];
  const report = await project.report(names.flatMap((name) => ['--reporter', `${name}=out/${name}`]));
  const [passed, failed, skipped] = [NASTY.length + 1, NASTY.length + 6, 1];
  check(
    equal(
      [report.counts.passed, report.counts.failed, report.counts.skipped, report.status],
      [passed, failed, skipped, 1],
    ),
  );
  check(project.read('out/pretty').includes(`\nTests: ${passed} passed, ${failed} failed, 1 skipped\n`));
  check(!project.read('out/pretty').includes('\u001b'));

  const events = Parser.parse(project.read('out/tap'), { strict: true });
  const [, tap] = events.find(([type]) => type === 'complete');
  check(
    equal([tap.count, tap.fail, tap.skip, tap.todo, tap.ok], [passed + failed + skipped, failed, skipped, 0, false]),
  );
  check(tap.failures.every(({ tapError }) => !tapError));
  check(tap.failures.find(({ name }) => name.endsWith('a # TODO b')).diag.message === 'a # TODO b');
  check(tap.failures[2].diag.message === NASTY[2]);

  const elements = readXml(project.read('out/junit'));
  check(elements('testcase').length === report.counts.tests && elements('skipped').length === skipped);
  check(
    new Set(elements('failure').map(({ parent }) => parent)).size === failed && elements('failure').length === failed,
  );
  check(elements('testsuites')[0].attributes.failures === String(failed));
  const [first, second, third] = elements('failure');
  check(first.parent.attributes.name === NASTY[0] && first.text.includes(NASTY[0]) && first.text.includes('second'));
  check(second.attributes.message === 'nul \\u0000 red \\ud800');
  check(third.parent.attributes.name === NASTY[2]);

  const [heading, ...rows] = readCsv(project.read('out/csv'));
  check(rows.length === report.counts.tests && rows.every((row) => row.length === heading.length));
  check(rows.filter((row) => row[2] === 'failed').length === failed);
  check(rows.some((row) => row[1] === "'=1+1") && rows.flat().every((cell) => !cell.startsWith('=')));

  const commands = project
    .read('out/github')
    .split('\n')
    .filter((line) => line.trim().startsWith('::'));
  check(commands.every((line) => /^::(error|warning) file=[ab]\.test\.ts,[^:]*title=[^:,]+::/.test(line)));
  check(commands.length === failed + NASTY.length + 1);
});

test('the JSON report has the documented shape', async ({ createProject }) => {
  const report = await createProject({
    'test/cart.test.ts': `\ndescribe('totals', () => {\n  test('adds tax', () => { const price = 144;\n  check(price === 120, 'tax is added once', 4); check(true); }); });`,
  }).report();
  check(report.version === 1 && report.ok === false);
  check(
    equal(report.counts, {
      tests: 1,
      passed: 0,
      failed: 1,
      skipped: 0,
      flaky: 0,
      checks: 2,
      failedChecks: 1,
      warnings: 0,
    }),
  );
  const { durationMs, ...rest } = report.tests[0];
  const place = { file: 'test/cart.test.ts', line: 4, column: 3 };
  const failure = {
    kind: 'check',
    severity: 'error',
    message: 'tax is added once',
    code: 4,
    ...place,
    stack: ['test/cart.test.ts:4:3'],
  };
  const explanation = { source: 'price === 120', values: [{ source: 'price', value: '144' }], detail: null };
  check(durationMs >= 0);
  check(
    equal(rest, {
      id: 'test/cart.test.ts::totals::adds tax',
      file: place.file,
      line: 3,
      column: 3,
      name: 'totals > adds tax',
      status: 'failed',
      warnings: [],
      failures: [{ ...failure, ...explanation }],
    }),
  );
});

test('the report is in the order of the files at any --jobs', async ({ createProject }) => {
  const wait = (ms) => `test('t', () => new Promise((resolve) => setTimeout(resolve, ${ms})));`;
  const report = await createProject({ 'a.test.ts': wait(300), 'b.test.ts': wait(0), 'c/d.test.ts': wait(0) }).report([
    '--jobs',
    '3',
  ]);
  check(
    equal(
      report.tests.map(({ file }) => file),
      ['a.test.ts', 'b.test.ts', 'c/d.test.ts'],
    ),
  );
});

test("a user's reporter gets the events, and its own failure is reported", async ({ createProject }) => {
  const project = createProject({
    'a.test.ts': "test('a', () => {});",
    'mine.ts':
      'export default (output: { write(text: string): void }) => async (event) => { await null; output.write(`${event.type} `); };',
    'broken.js': "export default () => () => { throw new Error('no database'); };",
    'wrong.js': 'export default 1;',
  });
  const [mine, broken, wrong] = await Promise.all(
    ['./mine.ts', 'broken.js=out.txt', './wrong.js'].map((name) => project.run(['--reporter', name])),
  );
  check(mine.stdout === 'run-start test-start file-end run-end ' && mine.status === 0);
  check(broken.stderr.includes('no database') && broken.stdout.includes('Tests: 1 passed') && broken.status === 1);
  check(wrong.stderr.includes('must export') && wrong.status === 2);
});

test('--on-start and --on-done run commands, and no text of a test reaches a shell', async ({ createProject }) => {
  const name = '$(touch hit); `touch hit` "; touch hit';
  const project = createProject({
    'a.test.ts': `import fs from 'node:fs'; test(${JSON.stringify(name)}, () => { check(fs.existsSync('started') && !fs.existsSync('hit')); });`,
    'save.js': "import fs from 'node:fs'; fs.writeFileSync('saved', fs.readFileSync(0)); console.log('noise');",
  });
  const report = await project.report(['--on-start', 'echo > started', '--on-done', `"${process.execPath}" save.js`]);
  check(report.status === 0 && report.stderr === 'noise\n');
  check(JSON.parse(project.read('saved')).tests[0].name === name);
  const [start, done] = await Promise.all([
    project.report(['--on-start', 'exit 3']),
    project.report(['--on-done', 'exit 4']),
  ]);
  check(start.status === 1 && /exited with code 3/.test(start.messages('--on-start')[0]) && start.counts.passed === 1);
  check(done.status === 1 && /--on-done command exited with code 4/.test(done.stderr));
});

test('JUnit tells tests of one name apart, and --verbose says why workers were replaced', async ({ createProject }) => {
  const project = createProject({
    'a.test.ts': "for (const name of ['same', 'same', 'same (2)']) test(name, () => {});",
    'b.test.ts': "test('dies', () => process.kill(process.pid, 'SIGKILL'));",
  });
  const [shared, apart] = await Promise.all([
    project.run(['--verbose', '--reporter', 'junit=report.xml']),
    project.run(['a.test.ts', '--verbose', '--isolate', 'process']),
  ]);
  const names = project.read('report.xml').match(/(?<=<testcase name=")[^"]*/g);
  check(equal(names, ['same', 'same (3)', 'same (2)', 'dies']));
  check(shared.stdout.includes('Workers replaced: 1\n  b.test.ts crashed its process\n'));
  check(apart.stdout.includes('Workers replaced: 0\n') && !apart.stdout.includes('Checks:'));
});
