import { join } from 'node:path';
import { check, equal, test } from 'everycheck/test';
import { CLI, Project, REPOSITORY } from '../../support/project.js';

const LIBRARY = `import { check } from 'everycheck';
interface Gap {
  size: number;
}
export function sign(value: number): number {
  check(Number.isFinite(value) && value !== 0);
  if (value < 0) {
    return -1;
  }
  return 1;
}
export function unused(value: number): number {
  const twice = value * 2;
  return twice as number;
}
export const alsoUnused = (gap: Gap): number => {
  return gap.size;
};
`;

function readLcov(text) {
  const records = text.split('end_of_record').slice(0, -1);
  return Object.fromEntries(
    records.map((record) => [
      /SF:(.*)/.exec(record)[1].replaceAll('\\', '/'),
      {
        missed: [...record.matchAll(/^DA:(\d+),0$/gm)].map((match) => Number(match[1])),
        functions: Object.fromEntries(
          [...record.matchAll(/^FNDA:(\d+),(.*)$/gm)].map(([, count, name]) => [name, Number(count)]),
        ),
        branches: Number(/BRF:(\d+)/.exec(record)[1]),
      },
    ]),
  );
}

const calling = (value) =>
  `import { sign } from './src/sign.js'; import './src/types.js'; test('t', () => { check(sign(${value}) === ${value}); });`;

test.each(['1', '3'])('coverage is at the original lines, merged over files, at --jobs %s', async (jobs) => {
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
  const report = await project.report(['--coverage', '--jobs', jobs]);
  const files = readLcov(project.read('coverage/lcov.info'));
  check(report.status === 0 && /sign\.ts .*\| 12-1[58]/.test(report.stderr));
  check(equal(Object.keys(files), ['src/never.ts', 'src/old.cjs', 'src/sign.ts']));
  check(equal(files['src/sign.ts'].missed, [12, 13, 14, 15, 17, 18]));
  check(equal(files['src/sign.ts'].functions, { sign: 3, unused: 0, alsoUnused: 0 }));
  check(equal(files['src/old.cjs'].missed, [3, 4]));
  check(equal(files['src/never.ts'].missed, [1, 2]));
  check(project.read('coverage/sign.ts.html').includes('interface Gap'));
});

test('explaining a check adds no branch, and --coverage-min fails below its mark', async () => {
  const body =
    'export function f(a, b) {\n  check(a?.size > 0 || b.size > 0);\n}\nexport function g() {\n  return 1;\n}\n';
  const project = new Project({
    'explained.js': `import { check } from 'everycheck';\n${body}`,
    'plain.js': `import check from 'node:assert';\n${body}`,
    'a.test.ts':
      "import { f } from './explained.js'; import { f as plain } from './plain.js'; f({ size: 1 }); plain({ size: 1 });",
  });
  const low = await project.report(['--coverage-min', '90']);
  const files = readLcov(project.read('coverage/lcov.info'));
  check(equal(files['explained.js'], files['plain.js']));
  check(low.status === 1 && /57\.14% \(8 of 14\), below the 90%/.test(low.messages('--coverage-min')[0]));
  check((await project.run(['--coverage-min', '57'])).status === 0);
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
  // Node's compile cache is filled first, since its functions have no counters for branches.
  const env = { NODE_COMPILE_CACHE: project.path('.compiled') };
  await project.run([], { env });
  check((await project.run(['--coverage'], { env })).status === 0);
  const files = readLcov(project.read('coverage/lcov.info'));
  for (const name of names) check(equal([files[name].missed, files[name].branches], [[3, 4], 3]), name);
  check(equal(files['ignored.cjs'].missed, []));
});

test('compiled JavaScript is reported as its source', async () => {
  const project = new Project({
    'tsconfig.json': {
      compilerOptions: { module: 'nodenext', outDir: 'lib', rootDir: 'src', sourceMap: true },
      include: ['src'],
    },
    'src/used.ts': 'export function f(x: number) {\n  if (x) {\n    return 1;\n  }\n  return 2;\n}\n',
    'src/unused.ts': 'export const a = 1;\n',
    'a.test.ts': "import { f } from './lib/used.js'; check(f(0) === 2);",
  });
  await project.node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')]);
  await project.run(['--coverage']);
  const { 'src/used.ts': used, 'src/unused.ts': unused, ...others } = readLcov(project.read('coverage/lcov.info'));
  check(equal([used.missed, used.functions, unused.missed, others], [[3, 4], { f: 1 }, [1], {}]));
  await project.run(['--coverage', '--exclude', 'src/used.ts']);
  check(equal(Object.keys(readLcov(project.read('coverage/lcov.info'))), ['src/unused.ts']));
});

test('c8 around the command sees the original lines', async () => {
  const project = new Project({
    'src/sign.ts': LIBRARY,
    'src/types.ts': '',
    'a.test.ts': calling(1),
    'b.test.ts': calling(-1),
  });
  const c8 = [join(REPOSITORY, 'node_modules/c8/bin/c8.js'), '--temp-directory', 'counts', '--reporter', 'lcovonly'];
  check((await project.node([...c8, process.execPath, CLI])).status === 0);
  check(equal(readLcov(project.read('coverage/lcov.info'))['src/sign.ts'].missed, [12, 13, 14, 15, 17, 18]));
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
  const runs = [1, 2].map((index) => split.report([`--shard=${index}/2`]));
  const [expected, ...shards] = await Promise.all([whole.report(), ...runs]);
  check(shards.every((shard) => !shard.test('--coverage-min')));
  const elsewhere = new Project({ ...files, 'package.json': {}, '1.json': shards[0], '2.json': shards[1] });
  const merged = await elsewhere.report(['merge', '1.json', '2.json']);
  check(elsewhere.read('coverage/lcov.info') === whole.read('coverage/lcov.info'));
  check(equal(merged.statuses, expected.statuses) && !merged.test('--coverage-min'));
  for (const { stderr } of [expected, merged]) check(/Not measured.*: c\.test\.ts\n/.test(stderr));
  const low = await elsewhere.report(['merge', '1.json', '2.json', '--coverage-min', '90']);
  check(/\(12 of 19\), below the 90%/.test(low.messages('--coverage-min')[0]));

  elsewhere.write({ 'src/sign.ts': `\n${LIBRARY}`, 'old.json': { ...shards[0], coverage: undefined } });
  const [edited, lacking] = await Promise.all([
    elsewhere.report(['merge', '1.json', '2.json']),
    elsewhere.run(['merge', 'old.json', '2.json']),
  ]);
  check(edited.messages('--coverage')[0].includes('src/sign.ts is not the file that was measured'));
  check(lacking.status === 2 && lacking.stderr.includes('old.json holds no coverage'));
});

test('what child processes and threads run counts, together with what the test runs itself', async () => {
  const branches =
    'function pick(x) {\n  if (x) {\n    return 1;\n  }\n  return 2;\n}\nfunction idle() {\n  return 3;\n}\n';
  const project = new Project({
    'src/sign.ts': LIBRARY,
    'src/types.ts': 'export interface Only { types: true }',
    'src/both.js': branches.replaceAll('function', 'export function'),
    'src/old.cjs': `${branches}exports.pick = pick;\n`,
    'src/cli.js': "import { pick } from './both.js';\nimport old from './old.cjs';\npick(1);\nold.pick(1);\n",
    'src/forked.ts': "import { sign } from './sign.js';\nconst value: number = -1;\nsign(value);\n",
    'src/thread.js': `${branches}pick(0);\n`,
    'a.test.ts': `import { execFileSync, fork } from 'node:child_process'; import { once } from 'node:events';
      import { Worker } from 'node:worker_threads'; import { pick } from './src/both.js'; import old from './src/old.cjs';
      ${calling(1)} pick(0); old.pick(0);
      test('children', async () => {
        execFileSync(process.execPath, ['src/cli.js'], { env: {} });
        await Promise.all([once(fork('src/forked.ts'), 'exit'), once(new Worker('./src/thread.js'), 'exit')]);
      });`,
  });
  const report = await project.report(['--coverage', '--timeout', '30000']);
  const files = readLcov(project.read('coverage/lcov.info'));
  check(equal(report.problems, []));
  check(
    equal(Object.fromEntries(Object.entries(files).map(([name, { missed }]) => [name, missed])), {
      'src/both.js': [7, 8, 9],
      'src/cli.js': [],
      'src/forked.ts': [],
      'src/old.cjs': [7, 8, 9],
      'src/sign.ts': [12, 13, 14, 15, 17, 18],
      'src/thread.js': [3, 4, 7, 8, 9],
    }),
  );
  check(equal(files['src/both.js'].functions, { pick: 2, idle: 0 }));
  check(equal(files['src/sign.ts'].functions, { sign: 2, unused: 0, alsoUnused: 0 }));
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
  await project.run(['--coverage', '--coverage-exclude', 'b/out.ts']);
  const files = readLcov(project.read('coverage/lcov.info'));
  check(equal(Object.keys(files), ['a/src/in.ts', 'b/in.ts']));
  check(equal(files['a/src/in.ts'].missed, []) && equal(files['b/in.ts'].missed, [1]));
});

test('each package is held to its own thresholds, by a whole run and by merge but by no shard', async () => {
  const project = new Project({
    'package.json': { workspaces: ['*'] },
    'a/package.json': { name: 'a', jest: { coverageThreshold: { global: { lines: 90 } } } },
    'a/f.js': BRANCHING,
    'a/f.test.js': "test('a', () => { expect(require('./f').f(0)).toBe(2); });",
    'b/package.json': { name: 'b', everycheck: { coverageMin: 90 } },
    'b/f.js': BRANCHING,
    'b/f.test.js': "require('./f').f(1);",
  });
  const shards = [1, 2].map((index) =>
    project.run(['--coverage', `--shard=${index}/2`, `--reporter=json=${index}.out`]),
  );
  check((await Promise.all(shards)).every(({ status }) => status === 0));
  for (const words of [['--coverage'], ['merge', '1.out', '2.out']]) {
    const report = await project.report(words);
    check(report.status === 1 && report.counts.failed === 2);
    check(/4 of 6 lines/.test(report.messages('a: coverage thresholds of a/package.json')[0]));
    check(/\(5 of 6\), below the 90%/.test(report.messages('b: coverage-min')[0]));
  }
  project.write({ 'a/package.json': { name: 'a', everycheck: { dialect: 'none' } } });
  const lost = await project.run(['merge', '1.out', '2.out']);
  check(lost.status === 2 && lost.stderr.includes('coverage thresholds of a/package.json'));
});

test('under Jest, compiled and transformed files are measured at their own lines, and only if they are loaded', async () => {
  const module = BRANCHING.replace('exports.f', 'export const f');
  const project = new Project({
    'package.json': { jest: { transform: { '(mapped|wide)\\.js$': './test/pad.js', '\\.js$': 'babel-jest' } } },
    // The map says that the lines have moved down by two.
    'test/pad.js': `const map = { version: 3, sources: ['mapped.js'], names: [],
        mappings: ';;AAAA,YAAY;EACV,OAAO;IACL;EACF;EACA;AACF' };
      const comment = '//# sourceMappingURL=data:application/json;base64,' + btoa(JSON.stringify(map));
      exports.process = (text, file) =>
        ({ code: file.endsWith('wide.js') ? text.replace('{', '{ void "${'x'.repeat(40)}";') : '0;\\n0;\\n' + text + comment });`,
    'module.js': module,
    'mapped.js': BRANCHING,
    'wide.js': BRANCHING,
    'never.js': BRANCHING,
    'a.test.js': "test('a', () => { for (const name of ['module', 'mapped', 'wide']) require('./' + name).f(0); });",
  });
  check(equal((await project.report(['--coverage'])).problems, []));
  const files = Object.entries(readLcov(project.read('coverage/lcov.info')));
  const missed = Object.fromEntries(files.map(([name, file]) => [name, file.missed]));
  check(equal(missed, { 'mapped.js': [3, 4], 'module.js': [3, 4], 'wide.js': [3, 4] }));
});
