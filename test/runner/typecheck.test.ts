// `--typecheck`, with the real TypeScript. Another runner's settings are laid over the plan as data.
import { readdirSync } from 'node:fs';
import { check, equal, test } from 'everycheck/test';
import { ProjectRunner } from '../../dist/runner/api.js';
import { Project } from '../support/project.js';

const OPTIONS = { strict: true, module: 'nodenext', skipLibCheck: true, types: [] };
const HEAD = '// @ts-ignore\nimport { describe, test } from "everycheck/test";\n';
const WRONG = 'const text: string = 1;';

async function run(files, { flags = {}, typecheck, links = ['typescript'] } = {}) {
  const project =
    files instanceof Project
      ? files
      : new Project({ 'tsconfig.json': { compilerOptions: OPTIONS }, ...files }, { links });
  const runner = new ProjectRunner({
    command: 'test',
    flags: { typecheck: true, ...flags },
    operands: [],
    workingFolder: project.root,
  });
  const plan = await runner.plan();
  for (const profile of typecheck ? plan.profiles : []) {
    Object.assign(profile.typecheck, typecheck(project));
    profile.options.listsLoadedFiles = true;
  }
  const { report } = await runner.run(plan).finally(() => runner.close());
  const lines = report.tests.map(({ file, name, status }) => `${name === file ? file : `${file} ${name}`}: ${status}`);
  return { ...report, project, lines, text: JSON.stringify(report.tests) };
}

test('an error fails the test that it lies in, or else an entry for its file', async () => {
  const report = await run({
    'a.test.ts': `${HEAD}test('right', () => {}); test('wrong', () => { [1].map(() => { ${WRONG} }); });
      test.each([1, 2])('row %d', () => { ${WRONG} });\n${WRONG}`,
    'b.test-d.ts': `${HEAD}throw 1; describe('group', () => { test('right', () => {}); test(\`wrong\`, () => { ${WRONG} }); });
      test.skip('skipped', () => { ${WRONG} }); test.todo('later');`,
    'c.spec-d.ts': 'export {};',
    'source.ts': `export ${WRONG}`,
  });
  check(
    equal(report.lines, [
      'a.test.ts right: passed',
      'a.test.ts wrong: failed',
      'a.test.ts row 1: failed',
      'a.test.ts row 2: failed',
      'a.test.ts: failed',
      'b.test-d.ts group > right: passed',
      'b.test-d.ts group > wrong: failed',
      'b.test-d.ts skipped: skipped',
      'b.test-d.ts later: skipped',
      'c.spec-d.ts: passed',
      'source.ts: failed',
    ]),
  );
  const { kind, message, file, line, column } = report.tests.at(-1).failures[0];
  check(equal([kind, file, line, column], ['type', 'source.ts', 1, 14]) && message.startsWith('TS2322: '));
  check(
    equal(
      readdirSync(report.project.root).filter((name) => !name.endsWith('.ts')),
      ['node_modules', 'package.json', 'tsconfig.json'],
    ),
  );
  const { project } = report;
  check(
    equal((await run(project, { flags: { id: ['b.test-d.ts::group::right'], shard: '1/1' } })).lines.slice(1, 2), [
      'b.test-d.ts group > right: passed',
    ]),
  );
  check(equal((await run(project, { flags: { shard: '3/3' } })).lines, ['c.spec-d.ts: passed']));
  check((await run(project, { flags: { typecheck: false } })).counts.passed === 4);
});

test('references are followed without a build, and a type test that none includes fails', async () => {
  const part = (references) => ({ compilerOptions: { ...OPTIONS, composite: true, outDir: 'out' }, references });
  const report = await run({
    'tsconfig.json': { files: [], references: [{ path: 'app' }] },
    'lib/tsconfig.json': part(),
    'lib/one.ts': 'export const one = 1;',
    'lib/unused.ts': `export ${WRONG}`,
    'app/tsconfig.json': part([{ path: '../lib' }]),
    'app/a.test-d.ts': `${HEAD}import { one } from '../lib/one.js'; test('right', () => one.toFixed());`,
    'out.test-d.ts': `${HEAD}test('unseen', () => {});`,
    'out.test.ts': `${HEAD}test('runs', () => {});`,
  });
  check(
    equal(report.lines, [
      'app/a.test-d.ts right: passed',
      'lib/unused.ts: failed',
      'out.test-d.ts: failed',
      'out.test.ts runs: passed',
    ]),
  );
  check(report.files.at(-1).warnings[0].message.includes('no tsconfig.json includes it'));
});

const fakeTsc = (code) => ({
  'node_modules/typescript/package.json': { bin: { tsc: 'tsc.js' } },
  'node_modules/typescript/tsc.js': code,
});

test.each([
  ['is missing', { 'node_modules/typescript/package.json': {} }, 'typescript is not installed'],
  ['crashes', fakeTsc("throw new Error('out of luck');"), 'out of luck'],
  ['checks no file', fakeTsc(''), 'has checked no file'],
  ['refuses the options', fakeTsc("console.log('error TS5023: Unknown option.'); process.exit(1);"), 'TS5023'],
])('a tsc that %s is never a pass', async (_, files, complaint) => {
  const report = await run({ ...files, 'a.test-d.ts': `${HEAD}test('t', () => {});` }, { links: [] });
  check(
    equal(report.lines, ['a.test-d.ts: failed', 'package.json --typecheck: failed']) && report.text.includes(complaint),
  );
});

test("by Vitest's rules, errors outside type tests fail no test, and may be ignored", async () => {
  const files = {
    'a.test.ts': `${HEAD}test('runs', () => { ${WRONG} });`,
    'b.test-d.ts': `${HEAD}test('wrong', () => { ${WRONG} });`,
  };
  const rules = (ignoresSourceErrors) => ({
    typecheck: () => ({ rules: { kind: 'type-tests', ignoresSourceErrors } }),
  });
  const { lines, project } = await run(files, rules(false));
  check(equal(lines, ['a.test.ts runs: passed', 'a.test.ts: failed', 'b.test-d.ts wrong: failed']));
  check(equal((await run(project, rules(true))).lines, [lines[0], lines[2]]));
  check((await run(project.write({ 'broken.ts': '{' }), rules(true))).lines.includes('broken.ts: failed'));
});

test("by Vitest's rules, a type test that no tsconfig.json includes passes with a warning", async () => {
  const files = {
    'tsconfig.json': { compilerOptions: OPTIONS, include: ['src'] },
    'src/one.ts': 'export {};',
    'a.test-d.ts': `${HEAD}test('unseen', () => { ${WRONG} });`,
  };
  const report = await run(files, { typecheck: () => ({ rules: { kind: 'type-tests' } }) });
  check(equal(report.lines, ['a.test-d.ts unseen: passed']));
  check(report.files[0].warnings[0].message.includes('no tsconfig.json includes it'));
});

test("by ts-jest's rules, a test file fails if it loads a file with an error", async () => {
  const loading = (name) => `${HEAD}import './${name}.js'; test('t', () => {});`;
  const files = {
    'tsconfig.json': { compilerOptions: OPTIONS, exclude: ['*.test.ts'] },
    'a.test.ts': loading('wrong'),
    'b.test.ts': loading('excluded'),
    'c.test.ts': loading('ignored'),
    'wrong.ts': `export ${WRONG}`,
    'excluded.ts': `export ${WRONG}`,
    'ignored.ts': 'export const f = (untyped) => untyped;',
    'unloaded.ts': '{',
  };
  const rules = (warnsOnly) => ({
    typecheck: (project) => {
      const compiled = Object.keys(files)
        .filter((name) => name !== 'excluded.ts')
        .map((name) => project.path(name));
      return { rules: { kind: 'loaded-files', files: compiled, ignoreCodes: [7006], warnsOnly } };
    },
  });
  const { lines, project, text } = await run(files, rules(false));
  check(equal(lines, ['a.test.ts: failed', 'b.test.ts t: passed', 'c.test.ts t: passed']) && text.includes('wrong.ts'));
  const warned = await run(project, rules(true));
  check(warned.ok && warned.counts.warnings === 1);
});

test('a narrowed run loses no type error, and a package without tests is checked too', async () => {
  const tsconfig = { compilerOptions: OPTIONS };
  const files = {
    'package.json': { type: 'module', workspaces: ['a', 'b'] },
    ...{
      'a/package.json': { type: 'module' },
      'a/tsconfig.json': tsconfig,
      'b/package.json': {},
      'b/tsconfig.json': tsconfig,
    },
    'a/lone.ts': '',
    'a/runs.test.ts': `${HEAD}${WRONG}`,
    'a/types.test-d.ts': `${HEAD}test('wrong', () => { ${WRONG} });`,
    'b/source.ts': `export ${WRONG}`,
  };
  const { lines } = await run(files, { flags: { related: ['a/lone.ts'] } });
  check(equal(lines, ['a/runs.test.ts: failed', 'a/types.test-d.ts wrong: failed', 'b/source.ts: failed']));
});
