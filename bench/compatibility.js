// Installs published packages that ship their tests, and runs each under its own runner and under everycheck:
// as published, and with a bug planted.  node bench/compatibility.js [part of a name]
import { execSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { SUITES } from './published-suites.js';
import { CLI, describeMachine, ENVIRONMENT, median } from './setting.js';

const ROUNDS = 3;
/** A suite that takes its own runner longer than this is timed once. */
const SLOW_MS = 15_000;
const NODE_REPORTER = `export default async function* (events) {
  for await (const { type, data } of events) {
    if (/^test:(pass|fail)$/.test(type) && data.details.type !== 'suite') yield JSON.stringify([data.name, data.skip || data.todo ? 'skipped' : type.slice(5) + 'ed']) + '\\n';
  }
}`;

const readJestReport = (text) =>
  JSON.parse(text)
    .testResults.flatMap(({ assertionResults }) => assertionResults)
    .map(({ title, status }) => [title, /passed|failed/.test(status) ? status : 'skipped']);

/** For each runner, the command that writes ../report, and how that gives every test's title and status. */
const RUNNERS = {
  everycheck: {
    words: [CLI, '--reporter', 'json=../report'],
    read: (text) => JSON.parse(text).tests.map(({ name, status }) => [name, status]),
  },
  vitest: {
    words: ['../node_modules/vitest/vitest.mjs', 'run', '--reporter=json', '--outputFile=../report'],
    read: readJestReport,
  },
  jest: { words: ['../node_modules/jest/bin/jest.js', '--json', '--outputFile=../report'], read: readJestReport },
  node: {
    words: ['--test', '--test-reporter=../reporter.mjs', '--test-reporter-destination=../report'],
    read: (text) => JSON.parse(`[${text.trim().replaceAll('\n', ',')}]`),
  },
  mocha: {
    words: ['../node_modules/mocha/bin/mocha.js', '--reporter', 'json', '--reporter-option', 'output=../report'],
    read(text) {
      const { passes, failures, pending } = JSON.parse(text);
      const lists = Object.entries({ passed: passes, failed: failures, skipped: pending });
      return lists.flatMap(([status, tests]) => tests.map(({ title }) => [title, status]));
    },
  },
};

const withoutVersion = (name) => name.replace(/(?<=.)@.*/, '');

/** Gives the folder of the package, whose parent has what it needs. */
function install({ name, runner, needs = '', config, leaveOut = [] }) {
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-compatibility-'));
  const project = join(folder, 'project');
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'reporter.mjs'), NODE_REPORTER);
  const packages = `${name} ${runner === 'node' ? '' : runner} ${needs.replace(/\s+/g, ' ')}`;
  execSync(`npm install --ignore-scripts --legacy-peer-deps --no-audit --no-fund ${packages}`, {
    cwd: folder,
    stdio: 'pipe',
  });
  cpSync(join(folder, 'node_modules', withoutVersion(name)), project, { recursive: true });
  // The first extends a file of the package's repository.
  for (const path of ['tsconfig.json', ...leaveOut]) rmSync(join(project, path), { recursive: true, force: true });
  if (config)
    writeFileSync(join(project, `${withoutVersion(runner)}.config.mjs`), `export default ${JSON.stringify(config)};`);
  return project;
}

function run({ words, read }, files, cwd) {
  rmSync(join(cwd, '../report'), { force: true });
  const start = performance.now();
  spawnSync(process.execPath, [...words, ...files], { cwd, env: ENVIRONMENT, stdio: 'ignore' });
  const ms = performance.now() - start;
  return { ms, verdicts: read(readFileSync(join(cwd, '../report'), 'utf8')) };
}

const normal = ({ verdicts }) => verdicts.map(([name, status]) => `${status} ${name.split(' > ').pop()}`).sort();
const countOf = ({ verdicts }, wanted) => verdicts.filter(([, status]) => status === wanted).length;
const nodeTestsIn = (cwd) =>
  readdirSync(join(cwd, 'test'), { recursive: true }).flatMap((file) =>
    file.endsWith('.test.js') ? `test/${file}` : [],
  );

console.log(
  `${describeMachine()}\n\n| Package | Its runner | Tests passed | Failed with the bug | Same verdicts | Its time | everycheck | Ratio |\n|---|---|--:|--:|---|--:|--:|--:|`,
);
for (const suite of SUITES.filter(({ name }) => name.includes(process.argv[2] ?? ''))) {
  const { name, runner, bug } = suite;
  const cwd = install(suite);
  const files = suite.files ?? (runner === 'node' ? nodeTestsIn(cwd) : []);
  const runBoth = () => [withoutVersion(runner), 'everycheck'].map((side) => run(RUNNERS[side], files, cwd));

  // The run with the bug also fills the caches.
  const source = readFileSync(join(cwd, bug[0]), 'utf8');
  writeFileSync(join(cwd, bug[0]), source.replace(bug[1], bug[2]));
  const planted = runBoth();
  writeFileSync(join(cwd, bug[0]), source);
  const rounds = Array.from({ length: planted[0].ms > SLOW_MS ? 1 : ROUNDS }, runBoth);
  const [theirs, ours] = [0, 1].map((side) => median(rounds.map((round) => round[side].ms)));
  const [[clean], [broken]] = [rounds[0], planted];
  const agrees = [...rounds, planted].every(([left, right]) => isDeepStrictEqual(normal(left), normal(right)));
  if (!agrees || countOf(clean, 'failed') > 0 || countOf(broken, 'failed') === 0) process.exitCode = 1;
  const cells = [name, runner, countOf(clean, 'passed'), countOf(broken, 'failed'), agrees ? 'yes' : 'NO'];
  console.log(
    `| ${cells.join(' | ')} | ${theirs.toFixed(0)} ms | ${ours.toFixed(0)} ms | ${(ours / theirs).toFixed(2)} |`,
  );
  rmSync(join(cwd, '..'), { recursive: true });
}
