import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { check, equal, test } from 'everycheck/test';
import { formatMutationPretty } from '../../dist/runner/reporters/mutation-pretty.js';
import { mutantsOf, mutate } from '../runner/mutation/run.js';
import { lacks } from '../support/lacks.js';
import { Project } from '../support/project.js';
import { untimed } from '../support/untimed.js';

const FILES = {
  'src/age.ts': `export const isAdult = (age: number): boolean => /* é😀</script> */ age >= 18;
export const next = (age: number): number => ++age;
`,
  'src/age.test.ts': `import { isAdult } from './age.ts';
    test('adults', () => { check(isAdult(30)); });
    test('children', () => { check(isAdult(5) === false); });`,
};

const project = new Project(FILES);
const REPORTS = ['json=out/all.json', 'github=out/github.txt'].flatMap((name) => ['--reporter', name]);
const whole = await project.run(['mutate', '--min-score', '50', ...REPORTS]);
const report = JSON.parse(project.read('out/all.json'));

test('the terminal has each survivor with its tests and its command, and then the score', () => {
  const survivor = `SURVIVED src/age.ts:1:69  EqualityOperator
  - export const isAdult = (age: number): boolean => /* é😀</script> */ age >= 18;
  + export const isAdult = (age: number): boolean => /* é😀</script> */ age > 18;
  Ran in src/age.test.ts > adults
         src/age.test.ts > children
  npx everycheck mutate --mutant src/age.ts:1:69:3
`;
  check(whole.stdout.startsWith(survivor), whole.stdout);
  const summary = 'Mutants: 4 killed, 0 timed out, 2 survived, 2 not covered\nScore: 50%\nJudged 8 mutants in 1 ms\n';
  check(untimed(whole.stdout).endsWith(untimed(summary)) && whole.status === 0);
  check(project.read('out/github.txt').startsWith('::warning file=src/age.ts,line=1,col=69,title=Mutant survived::- '));
});

test('many mutants that no test reaches are summed up by their lines', () => {
  const [mutant] = report.files['src/age.ts'].mutants.filter(({ status }) => status === 'NoCoverage');
  const at = (line) => ({ ...mutant, location: { start: { line, column: 1 }, end: { line, column: 2 } } });
  const files = { 'a.ts': { source: 'a\n'.repeat(9), mutants: [1, 1, 3, 4, 5, 9].map(at) } };
  const text = formatMutationPretty({ ...report, files }, { hasColor: false });
  check(text.startsWith('NOT COVERED a.ts: 6 mutants, on lines 1, 3-5, 9\n\nMutants: '), text);
});

test('the JSON passes the published schema, and each replacement fits its location', () => {
  const path = createRequire(import.meta.url).resolve(
    'mutation-testing-report-schema/mutation-testing-report-schema.json',
  );
  const validate = addFormats(new Ajv({ strict: false })).compile(JSON.parse(readFileSync(path, 'utf8')));
  check(validate(report), () => validate.errors);
  const ends = ['true;', 'false;', 'age > 18;', 'age < 18;', 'undefined;', 'age >= 19;', '--age;', 'undefined;'];
  check(
    equal(
      mutantsOf(report).map(({ line }) => line.replace(/.*(\*\/|=>) /, '')),
      ends,
    ),
  );
});

test('--mutant runs one alone, and --tests and --grep choose what judges it', async () => {
  const own = new Project({ ...FILES, 'broken.test.ts': 'check(false);' });
  const words = ['mutate', '--mutant', 'src/age.ts:1:69:1', '--tests', 'src/*.test.ts', '--grep', 'adults'];
  const { stdout, status } = await own.run([...words, '--min-score', '1']);
  check(stdout.includes('Mutants: 0 killed, 0 timed out, 1 survived, 0 not covered') && status === 1);
  check(
    stdout.includes("npx everycheck mutate --mutant src/age.ts:1:69:1 --grep=adults '--tests=src/*.test.ts'") ||
      process.platform === 'win32',
    stdout,
  );
  const failing = await own.run(['mutate']);
  check(failing.status === 2 && failing.stdout.includes('FAIL broken.test.ts') && failing.stderr.includes('must pass'));
});

test('shards merge into the whole, and a missing one is refused', async () => {
  for (const part of [1, 2])
    await project.run(['mutate', 'src', '--shard', `${part}/2`, '--reporter', `json=out/${part}.json`]);
  const merged = await project.run(['merge', 'out/1.json', 'out/2.json', '--reporter', 'json', '--min-score', '50.1']);
  const verdicts = (of) => mutantsOf(of).map(({ id, status }) => `${id} ${status}`);
  check(equal(verdicts(JSON.parse(merged.stdout)), verdicts(report)));
  check(merged.status === 1 && merged.stderr.includes('the score of 50% is below --min-score 50.1'));
  check((await project.run(['merge', 'out/1.json'])).status === 2);
});

test('--changed takes the lines that differ from a commit, and new files', { skip: lacks('git') }, async () => {
  const own = new Project({ ...FILES, '.gitignore': 'node_modules' });
  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=a', '-c', 'user.email=a@a.test', ...words], { cwd: own.root });
  git('init', '-q');
  git('add', '.');
  git('commit', '-qm', 'first');
  own.write({ 'src/age.ts': FILES['src/age.ts'].replace('++age', '-age') });
  git('commit', '-qam', 'second');
  const unchanged = await mutate(own, ['src', '--changed', '--min-score', '100']);
  check(unchanged.status === 1 && unchanged.stderr.includes('there are no mutants'));
  check((await mutate(own, ['src', '--changed', '--min-score', '100', '--allow-empty'])).status === 0);
  own.write({ 'src/new.ts': 'export const one = 1;', 'src/Card.vue': '<script>export default 1;</script>' });
  const { mutants, report } = await mutate(own, ['src', '--changed=HEAD~1']);
  check(equal(report.config.leftOut, ['src/Card.vue']));
  check(formatMutationPretty(report, { commandFor: String }).includes('are not mutated: src/Card.vue'));
  check(
    equal(
      mutants.map(({ replacement }) => replacement),
      ['+age', 'undefined', '2'],
    ),
  );
});

test.each([
  [['missing.ts'], 'no source file matches missing.ts'],
  [['--mutant', 'src/age.ts:9:9:9'], 'there is no mutant src/age.ts:9:9:9'],
  [['--reporter', 'tap'], 'for mutants --reporter takes pretty, github, html, json'],
  [['--watch'], '--watch'],
])('%j is refused', async (words, message) => {
  const { stderr, status } = await project.run(['mutate', ...words]);
  check(status === 2 && stderr.includes(message), stderr);
});
