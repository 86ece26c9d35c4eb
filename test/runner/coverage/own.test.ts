import { check, equal, test } from 'everycheck/test';
import { Project } from '../../support/project.js';
import { calling, LIBRARY, readLcov } from './own-sample.js';
import { runIn } from './run.js';

test('coverage is at the original lines, merged over files and workers', async () => {
  const project = new Project(
    {
      'src/sign.ts': LIBRARY,
      'src/types.ts': 'export interface Only { types: true }',
      'src/never.ts': 'export const a = 1;\nexport const b = 2;\n',
      'src/old.cjs': 'exports.f = (x) => {\n  if (x) {\n    return 1;\n  }\n  return 2;\n};\n',
      'a.test.ts': calling(1),
      'b.test.ts': calling(-1),
      'c.test.ts': `import old from './src/old.cjs'; old.f(0); ${calling(1)}`,
    },
    { folder: 'my app #1 100%' },
  );
  const report = await project.report(['--coverage', '--jobs', '2']);
  const files = readLcov(project.read('coverage/lcov.info'));
  check(report.status === 0 && /sign\.ts .*\| 12-1[58]/.test(report.stderr));
  check(equal(Object.keys(files), ['src/never.ts', 'src/old.cjs', 'src/sign.ts']));
  check(equal(files['src/sign.ts'].missed, [12, 13, 14, 15, 17, 18]));
  check(equal(files['src/sign.ts'].functions, { sign: 3, unused: 0, alsoUnused: 0 }));
  check(equal(files['src/old.cjs'].missed, [3, 4]));
  check(equal(files['src/never.ts'].missed, [1, 2]));
  check(project.read('coverage/sign.ts.html').includes('interface Gap'));
});

test('explaining a check adds no branch, and a missed --coverage-min is no failed test', async () => {
  const body =
    'export function f(a, b) {\n  check(a?.size > 0 || b.size > 0);\n}\nexport function g() {\n  return 1;\n}\n';
  const project = new Project({
    'explained.js': `import { check } from 'everycheck';\n${body}`,
    'plain.js': `import check from 'node:assert';\n${body}`,
    'a.test.ts':
      "import { f } from './explained.js'; import { f as plain } from './plain.js'; f({ size: 1 }); plain({ size: 1 });",
  });
  const low = await runIn(project, { 'coverage-min': 57.15 });
  const files = readLcov(project.read('coverage/lcov.info'));
  check(equal(files['explained.js'], files['plain.js']));
  check(!low.ok && low.counts.failed === 0);
  check(/57\.14% \(8 of 14\), below the 57\.15%/.test(low.missed['--coverage-min']));
});

test('a source that changes during the run is reported as it was when it ran', async () => {
  const project = new Project({
    'lib.js': 'export const a = () => 1;\nexport function b() {\n  return 2;\n}\n',
    'a.test.ts': `import { appendFileSync } from 'node:fs'; import { a } from './lib.js';
      test('edits', () => { appendFileSync('lib.js', 'a();\\n'.repeat(40 * a())); });`,
  });
  const { missed, text } = await runIn(project, { 'coverage-min': 90 });
  check(missed['--coverage-min'].includes('(1 of 4)'));
  check(text.includes('lib.js changed during the run'));
});

const BRANCHING = 'exports.f = (x) => {\n  if (x) {\n    return 1;\n  }\n  return 2;\n};\n';

test('a source has the same coverage however it was saved', async () => {
  const sources = {
    'plain.cjs': BRANCHING,
    'bom.cjs': `\ufeff${BRANCHING}`,
    'crlf.cjs': BRANCHING.replaceAll('\n', '\r\n'),
    'cr.cjs': BRANCHING.replaceAll('\n', '\r'),
    'utf16.cjs': Buffer.from(`\ufeff${BRANCHING}`, 'utf16le'),
    'utf16.cts': Buffer.from(`\ufeff${BRANCHING}`, 'utf16le').swap16(),
    'lost-map.cjs': `${BRANCHING}//# sourceMappingURL=gone.js.map\n`,
  };
  const names = Object.keys(sources);
  const project = new Project({
    ...sources,
    'ignored.cjs': BRANCHING.replace('if', '/* c8 ignore next 2 */ if'),
    'a.test.cjs': [...names, 'ignored.cjs'].map((name) => `require('./${name}').f(0);`).join(''),
  });
  check((await runIn(project)).ok);
  const files = readLcov(project.read('coverage/lcov.info'));
  for (const name of names) check(equal([files[name].missed, files[name].branches], [[3, 4], 3]), name);
  check(equal(files['ignored.cjs'].missed, []));
});

test("merge joins the shards' coverage into that of a whole run, and judges it", async () => {
  const files = {
    'package.json': { type: 'module', everycheck: { 'coverage-min': 55 } },
    'src/sign.ts': LIBRARY,
    'src/types.ts': 'export interface Only { types: true }',
    'src/never.ts': 'export const a = 1;\n',
    'a.test.ts': calling(1),
    'b.test.ts': calling(-1),
    'c.test.ts': "test('c', () => { process.kill(process.pid, 'SIGKILL'); });",
  };
  const [whole, split] = [new Project(files), new Project(files)];
  const [, ...shards] = await Promise.all([
    runIn(whole),
    runIn(split, { shard: '1/2' }),
    runIn(split, { shard: '2/2' }),
  ]);
  check(shards.every((shard) => !shard.missedThresholds));
  const elsewhere = new Project({ ...files, 'package.json': {}, '1.json': shards[0], '2.json': shards[1] });
  const merged = await elsewhere.report(['merge', '1.json', '2.json', '--coverage-min', '90']);
  check(elsewhere.read('coverage/lcov.info') === whole.read('coverage/lcov.info'));
  check(/Not measured.*: c\.test\.ts\n/.test(merged.stderr));
  check(/\(12 of 19\), below the 90%/.test(merged.missedThresholds[0].message));

  elsewhere.write({ 'src/sign.ts': `\n${LIBRARY}`, 'old.json': { ...shards[0], coverage: undefined } });
  const [edited, lacking] = await Promise.all([
    elsewhere.report(['merge', '1.json', '2.json']),
    elsewhere.run(['merge', 'old.json', '2.json']),
  ]);
  check(edited.messages('--coverage')[0].includes('src/sign.ts is not the file that was measured'));
  check(lacking.status === 2 && lacking.stderr.includes('old.json holds no coverage'));
});

test('patterns choose the files that are measured, for each package of a workspace', async () => {
  const sources = ['a/src/in.ts', 'a/src/made.ts', 'a/tool.ts', 'b/in.ts', 'b/out.ts'];
  const project = new Project({
    'package.json': { type: 'module', workspaces: ['a', 'b'], everycheck: { coverageExclude: 'made.ts' } },
    'a/package.json': { type: 'module', everycheck: { coverageInclude: 'src' } },
    'b/package.json': { type: 'module' },
    'b/b.test.ts': "import '../a/src/in.js'; import '../a/tool.js'; import './out.js'; check(true);",
    ...Object.fromEntries(sources.map((name) => [name, 'export const a = 1;\n'])),
  });
  await runIn(project, { 'coverage-exclude': ['b/out.ts'] });
  const files = readLcov(project.read('coverage/lcov.info'));
  check(equal(Object.keys(files), ['a/src/in.ts', 'b/in.ts']));
  check(equal(files['a/src/in.ts'].missed, []) && equal(files['b/in.ts'].missed, [1]));
});
