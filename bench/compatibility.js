// Installs published packages that ship their tests, and runs each under its own runner and under everycheck:
// as published, and with a bug planted.  node bench/compatibility.js
import { execSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CLI, describeMachine, ENVIRONMENT, installPeers, median, PEERS } from './setting.js';

// `bug` is a file, and an edit to it.
const PACKAGES = [
  { name: '@fastify/error', version: '4.2.0', bug: ['index.js', 'toUpperCase()', 'toLowerCase()'] },
  { name: 'json-schema-ref-resolver', version: '3.0.0', bug: ['index.js', '!== undefined', '=== undefined'] },
  {
    name: 'find-my-way',
    version: '9.3.0',
    needs: 'proxyquire rfdc',
    leaveOut: 'server.test.js',
    bug: ['lib/url-sanitizer.js', "'%'", "'!'"],
  },
  { name: 'restructure', version: '3.0.2', usesMocha: true, bug: ['src/Boolean.js', '!!', '!'] },
  {
    name: 'object-path',
    version: '0.11.8',
    usesMocha: true,
    needs: 'chai@4',
    files: ['test.js'],
    bug: ['index.js', 'return defaultValue', 'return 1'],
  },
];

const NODE_REPORTER = `export default async function* (events) {
  for await (const { type, data } of events) {
    if (/^test:(pass|fail)$/.test(type) && data.details.type !== 'suite') yield JSON.stringify([data.name, data.skip || data.todo ? 'skipped' : type.slice(5) + 'ed']) + '\\n';
  }
}`;

function install({ name, version, needs = '' }) {
  const folder = mkdtempSync(join(tmpdir(), 'everycheck-compatibility-'));
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'reporter.mjs'), NODE_REPORTER);
  execSync(`npm install --ignore-scripts --no-audit --no-fund ${name}@${version} ${needs}`, {
    cwd: folder,
    stdio: 'pipe',
  });
  cpSync(join(folder, 'node_modules', name), join(folder, 'project'), { recursive: true });
  return folder;
}

function run(words, cwd) {
  const start = performance.now();
  const { stdout } = spawnSync(process.execPath, words, {
    cwd,
    env: ENVIRONMENT,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return { stdout, ms: performance.now() - start };
}

/** Each gives the time, and every test's title and status. */
const RUNNERS = {
  everycheck(files, cwd, usesMocha) {
    const { stdout, ms } = run([CLI, ...files, ...(usesMocha ? ['--globals'] : []), '--reporter', 'json'], cwd);
    return { ms, verdicts: JSON.parse(stdout).tests.map(({ name, status }) => [name, status]) };
  },
  node(files, cwd) {
    const { stdout, ms } = run(['--test', '--test-reporter', '../reporter.mjs', ...files], cwd);
    return {
      ms,
      verdicts: stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    };
  },
  mocha(files, cwd) {
    const { ms } = run(
      [join(PEERS, 'mocha/bin/mocha.js'), '--reporter', 'json', '--reporter-option', 'output=../mocha.json', ...files],
      cwd,
    );
    const { passes, failures, pending } = JSON.parse(readFileSync(join(cwd, '../mocha.json'), 'utf8'));
    const lists = Object.entries({ passed: passes, failed: failures, skipped: pending });
    return { ms, verdicts: lists.flatMap(([status, tests]) => tests.map(({ title }) => [title, status])) };
  },
};

const normal = ({ verdicts }) => verdicts.map(([name, status]) => `${status} ${name.split(' > ').pop()}`).sort();
const countOf = ({ verdicts }, wanted) => verdicts.filter(([, status]) => status === wanted).length;

installPeers();
console.log(
  `${describeMachine()}\n\n| Package | Its runner | Tests passed | Failed with the bug | Same verdicts | Its time | everycheck | Ratio |\n|---|---|--:|--:|---|--:|--:|--:|`,
);
for (const subject of PACKAGES) {
  const { name, version, usesMocha, leaveOut, bug } = subject;
  const folder = install(subject);
  const cwd = join(folder, 'project');
  const isTest = (file) => (usesMocha ? /\.js$/ : /\.test\.js$/).test(file) && file !== leaveOut;
  const files =
    subject.files ??
    readdirSync(join(cwd, 'test'), { recursive: true })
      .filter(isTest)
      .map((file) => `test/${file}`);
  const runBoth = () =>
    [usesMocha ? 'mocha' : 'node', 'everycheck'].map((runner) => RUNNERS[runner](files, cwd, usesMocha));

  const rounds = Array.from({ length: 5 }, runBoth);
  const [theirs, ours] = [0, 1].map((side) => median(rounds.map((round) => round[side].ms)));
  writeFileSync(join(cwd, bug[0]), readFileSync(join(cwd, bug[0]), 'utf8').replace(bug[1], bug[2]));
  const planted = runBoth();
  const [[clean], [broken]] = [rounds[0], planted];
  const agrees = [...rounds, planted].every(([left, right]) => isDeepStrictEqual(normal(left), normal(right)));
  if (!agrees || countOf(clean, 'failed') > 0 || countOf(broken, 'failed') === 0) process.exitCode = 1;
  const cells = [
    `${name} ${version}`,
    usesMocha ? 'Mocha' : 'node --test',
    countOf(clean, 'passed'),
    countOf(broken, 'failed'),
    agrees ? 'yes' : 'NO',
  ];
  console.log(
    `| ${cells.join(' | ')} | ${theirs.toFixed(0)} ms | ${ours.toFixed(0)} ms | ${(ours / theirs).toFixed(2)} |`,
  );
  rmSync(folder, { recursive: true });
}
