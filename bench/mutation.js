// `everycheck mutate` beside Stryker:  node bench/mutation.js [--rounds N] [--agreement[=NAME] [--no-stryker]]
// --agreement holds the verdicts against each suite's own runner, and the survivors against Stryker's, instead of timing.
import { execSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { CLI, createProject, describeMachine, ENVIRONMENT, median } from './setting.js';

const { values: flags } = parseArgs({
  strict: false,
  options: { rounds: { type: 'string' } },
});
const HOME = join(import.meta.dirname, 'generated/mutation-peers');
const MODULES = join(HOME, 'node_modules');
const PACKAGES = [
  ...['core', 'mocha-runner', 'vitest-runner'].map((name) => `@stryker-mutator/${name}@9.6.1`),
  ...['mocha@10', 'chai@4', 'vitest@3.2.4', 'object-path@0.11.8', 'restructure@3.0.2', '@tldraw/utils@4.1.2'],
];
const SAMPLE = 30;

const utilities = ['array', 'control', 'hash', 'number', 'object', 'sort', 'url', 'value'];
const SUITES = [
  { name: 'object-path', runner: 'mocha', sources: ['index.js'], tests: ['test.js'] },
  { name: 'restructure', runner: 'mocha', sources: ['src/*.js'], tests: ['test/*.js'] },
  {
    name: '@tldraw/utils',
    runner: 'vitest',
    sources: utilities.map((name) => `src/lib/${name}.ts`),
    tests: utilities.map((name) => `src/lib/${name}.test.ts`),
  },
];

function install() {
  if (existsSync(MODULES)) return;
  mkdirSync(HOME, { recursive: true });
  writeFileSync(join(HOME, 'package.json'), '{}');
  const command = `npm install --ignore-scripts --legacy-peer-deps --no-audit --no-fund ${PACKAGES.join(' ')}`;
  execSync(command, { cwd: HOME, stdio: 'inherit' });
}

/** A fresh copy of a suite, with the configurations that it is published without. */
function layOut({ name, runner, sources, tests }) {
  const root = join(HOME, name.replace(/\W+/g, '-'));
  rmSync(root, { recursive: true, force: true });
  cpSync(join(MODULES, name), root, { recursive: true });
  const stryker = {
    testRunner: runner,
    plugins: [`@stryker-mutator/${runner}-runner`],
    mutate: sources,
    concurrency: 2,
    // It would read the file with this repository's TypeScript, which is too new for it.
    tsconfigFile: 'none',
    reporters: ['json'],
    jsonReporter: { fileName: 'theirs.json' },
    ...(runner === 'mocha' && { mochaOptions: { spec: tests } }),
  };
  writeFileSync(join(root, 'stryker.conf.json'), JSON.stringify(stryker));
  // The tests are chosen here, so that all three runners have the same.
  const vitest = { test: { globals: true, include: tests, pool: 'threads', isolate: false, maxWorkers: 1 } };
  if (runner === 'vitest') {
    writeFileSync(join(root, 'vitest.config.mjs'), `export default ${JSON.stringify(vitest)};`);
    writeFileSync(join(root, 'tsconfig.json'), '{}');
    // Its own script needs the workspace that it was published from.
    const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    writeFileSync(join(root, 'package.json'), JSON.stringify({ ...manifest, scripts: { test: 'vitest run' } }));
  }
  return root;
}

function run(words, cwd, timeout) {
  const start = performance.now();
  const options = { cwd, env: ENVIRONMENT, encoding: 'utf8', maxBuffer: 2 ** 28, timeout, killSignal: 'SIGKILL' };
  return { ...spawnSync(process.execPath, words, options), ms: performance.now() - start };
}

/** Runs one of the two tools, and gives its time and its mutants. */
function mutate(words, cwd, reportFile) {
  const { status, stdout, stderr, ms } = run(words, cwd);
  if (status !== 0) throw new Error(`${words.join(' ')} failed:\n${(stdout + stderr).slice(-2000)}`);
  const { files } = JSON.parse(readFileSync(join(cwd, reportFile), 'utf8'));
  return {
    ms,
    mutants: Object.entries(files).flatMap(([file, own]) => own.mutants.map((mutant) => ({ ...mutant, file }))),
  };
}

function runOurs({ sources, tests }, root, nodeFlags = []) {
  const words = [...sources, ...tests.map((glob) => `--tests=${glob}`), '--no-cache', '--jobs=2'];
  return mutate([...nodeFlags, CLI, 'mutate', ...words, '--reporter=json=ours.json'], root, 'ours.json');
}

const runStryker = (root) =>
  mutate([join(MODULES, '@stryker-mutator/core/bin/stryker.js'), 'run'], root, 'theirs.json');

function compareTimes(suite) {
  const root = layOut(suite);
  const rounds = Array.from({ length: Math.min(Number(flags.rounds ?? 3), 9) }, () => [
    runOurs(suite, root),
    runStryker(root),
  ]);
  console.log(
    `\nMutants of ${suite.name}, two jobs, no cache\n\n| Tool | Mutants | Median | For each mutant |\n|---|--:|--:|--:|`,
  );
  const [ours, theirs] = ['everycheck', 'Stryker'].map((tool, side) => {
    const [ms, count] = [median(rounds.map((round) => round[side].ms)), rounds[0][side].mutants.length];
    console.log(`| ${tool} | ${count} | ${ms.toFixed(0)} ms | ${(ms / count).toFixed(1)} ms |`);
    return ms / count;
  });
  console.log(`\nFor each mutant everycheck takes ${(ours / theirs).toFixed(3)} of Stryker's time.`);
}

/** Tests run in a copy of their project, so they leave their measures elsewhere. */
const MEMORY_FILE = join(tmpdir(), `everycheck-memory-${process.pid}.txt`);
const PEAK = 'process.resourceUsage().maxRSS * 1024';
const HELD = '(gc(), process.memoryUsage().heapUsed)';

/** So many modules of ten functions, each with a test file. They note a measure of their worker's memory. */
function generate(modules, measure) {
  const ten = (line) => Array.from({ length: 10 }, (_, index) => line(index)).join('\n');
  const source = ten((n) => `export const f${n} = (a: number, b: number) => (a > b ? a - b + ${n} : a * b + ${n});`);
  const tests = (name) => `import { appendFileSync } from 'node:fs';
    import { afterAll, check, test } from 'everycheck/test';
    import * as code from './${name}.ts';
    ${measure === PEAK || name.endsWith('0') ? `afterAll(() => appendFileSync(${JSON.stringify(MEMORY_FILE)}, ${measure} + '\\n'));` : ''}
    ${ten((n) => `test('f${n}', () => { check(code.f${n}(5, 2) === ${3 + n} && code.f${n}(2, 5) === ${10 + n}); });`)}`;
  const names = Array.from({ length: modules }, (_, index) => `module${index}`);
  return Object.fromEntries(
    names.flatMap((name) => [
      [`${name}.ts`, source],
      [`${name}.test.ts`, tests(name)],
    ]),
  );
}

function runGenerated(modules, mutated, measure) {
  const root = createProject(`mutants-${modules}`, generate(modules, measure));
  const sources = Array.from({ length: mutated }, (_, index) => `module${index}.ts`);
  const { ms, mutants } = runOurs({ sources, tests: [] }, root, measure === HELD ? ['--expose-gc'] : []);
  const sizes = readFileSync(MEMORY_FILE, 'utf8').trim().split('\n').map(Number);
  rmSync(MEMORY_FILE);
  const most = sizes.reduce((left, right) => Math.max(left, right));
  return { ms, count: mutants.length, memory: `${(most / 2 ** 20).toFixed(1)} MB` };
}

/** Ten times the mutants: in ten times the files, and then in one project, where nothing else differs. */
function compareSizes() {
  console.log('\n| Modules | Mutants | Time | A worker holds | Its process at its largest |\n|--:|--:|--:|--:|--:|');
  const [small, large] = [undefined, 1000].flatMap((size) =>
    [10, 100].map((mutated) => {
      const modules = size ?? mutated;
      const { ms, count, memory } = runGenerated(modules, mutated, PEAK);
      // Collecting garbage takes time, and so has a run of its own.
      const held = runGenerated(modules, mutated, HELD).memory;
      console.log(`| ${modules} | ${count} | ${ms.toFixed(0)} ms | ${held} | ${memory} |`);
      return ms;
    }),
  );
  console.log(`\nTen times the files and mutants take ${(large / small).toFixed(1)} times as long.`);
}

/** One module, without and with many other files that each worker's copy must hold. */
function compareCopies() {
  const [alone, crowded] = [0, 20_000].map((count) => {
    const others = Array.from({ length: count }, (_, index) => [`data/${index % 1000}/${index}.txt`, 'x'.repeat(2000)]);
    const root = createProject('mutants-copied', { ...generate(1, PEAK), ...Object.fromEntries(others) });
    return runOurs({ sources: ['module0.ts'], tests: [] }, root).ms;
  });
  rmSync(MEMORY_FILE);
  console.log(`\nWith 20,000 more files in the project, two copies add ${(crowded - alone).toFixed(0)} ms.`);
}

/** Whether the suite's own runner fails, or takes for ever, with a mutant written into its file. */
function isNoticed({ runner, tests }, root, { file, location, replacement }, limit) {
  const source = readFileSync(join(root, file), 'utf8');
  const offsetOf = ({ line, column }) =>
    source.split('\n', line - 1).reduce((sum, text) => sum + text.length + 1, column - 1);
  writeFileSync(
    join(root, file),
    source.slice(0, offsetOf(location.start)) + replacement + source.slice(offsetOf(location.end)),
  );
  const words =
    runner === 'mocha' ? [join(MODULES, 'mocha/bin/mocha.js'), ...tests] : [join(MODULES, 'vitest/vitest.mjs'), 'run'];
  const { status } = run(words, root, limit);
  writeFileSync(join(root, file), source);
  return status !== 0;
}

function compareVerdicts(suite) {
  const root = layOut(suite);
  const { mutants } = runOurs(suite, root);
  const isSurvivor = ({ status }) => status === 'Survived' || status === 'NoCoverage';
  const agreements = [/Killed|Timeout/, /Survived/].map((statuses) => {
    const all = mutants.filter(({ status }) => statuses.test(status));
    const size = Math.min(SAMPLE, all.length);
    const sample = Array.from({ length: size }, (_, index) => all[Math.floor((index * all.length) / size)]);
    const wrong = sample.filter((mutant) => isNoticed(suite, root, mutant, 60_000) === isSurvivor(mutant));
    for (const { id, status } of wrong) console.error(`${id} is ${status}, and ${suite.runner} disagrees`);
    if (wrong.length > 0) process.exitCode = 1;
    return `${size - wrong.length} of ${size}`;
  });
  const linesOf = (all) =>
    new Set(all.filter(isSurvivor).map(({ file, location }) => `${file}:${location.start.line}`));
  const [ours, theirs] = [linesOf(mutants), flags['no-stryker'] ? [] : [...linesOf(runStryker(root).mutants)]];
  const shared = theirs.filter((line) => ours.has(line)).length;
  if (shared < 0.85 * theirs.length) process.exitCode = 1;
  console.log(`| ${[suite.name, mutants.length, ...agreements, `${shared} of ${theirs.length}`].join(' | ')} |`);
}

install();
console.log(describeMachine());
if (flags.agreement) {
  console.log(
    "\n| Suite | Mutants | Kills confirmed | Survivors confirmed | Stryker's lines with survivors |\n|---|--:|--:|--:|--:|",
  );
  for (const suite of SUITES) if (flags.agreement === true || flags.agreement === suite.name) compareVerdicts(suite);
} else {
  compareTimes(SUITES[0]);
  compareSizes();
  compareCopies();
}
