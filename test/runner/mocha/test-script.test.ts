// How a `test` script and another runner's words are read. What `sh` does is asked of `sh`.
import { execFileSync } from 'node:child_process';
import { check, equal, test, throws } from 'everycheck/test';
import { parseWords } from '../../../dist/runner/dialects/common/config/command-line.js';
import { sortNodeFlags } from '../../../dist/runner/dialects/common/config/node-flags.js';
import { runnersInScript } from '../../../dist/runner/dialects/common/config/script-names.js';
import { splitScript } from '../../../dist/runner/dialects/common/config/shell.js';
import { callsOf, readTestScript } from '../../../dist/runner/dialects/common/config/test-script.js';
import { Project } from '../../support/project.js';

const { root } = new Project({
  'test/a.js': '',
  'test/.hidden.js': '',
  'test/deep/b.js': '',
  'test/deep/er/c.js': '',
  '.env.test': 'STAGE=test\nPATH=nowhere',
  'prepare.js': '',
});
const read = (scripts) => readTestScript({ scripts: typeof scripts === 'string' ? { test: scripts } : scripts }, root);

test.each([
  ['test/**/*.js'],
  [`'test/**/*.js' "test/*.js" test/*.js none/*.js`],
  ['a\\ b "c \\"d\\"" $TWO "$TWO" x$UNSET'],
  ['${UNSET:-spec} ${TWO:-spec} 2>&1 # remark'],
  ['$(ls test/deep) `find test -name c.js`'],
])('the words of %s are those of sh', { skip: process.platform === 'win32' }, (text) => {
  const env = { PATH: process.env.PATH, TWO: 'one two' };
  const printed = execFileSync('sh', ['-c', `printf '%s\\n' ${text}`], { cwd: root, env, encoding: 'utf8' });
  check(equal(splitScript(text, env, root)[0].words, printed.trimEnd().split('\n')));
});

test.each([
  ['mocha -R dot', { runner: 'mocha', words: ['-R', 'dot'] }],
  ['cross-env A=1 B="x y" npx --no-install jest --ci', { words: ['--ci'], env: { A: '1', B: 'x y' } }],
  ['export A=1 && B=$A vitest run', { runner: 'vitest', env: { A: '1', B: '1' } }],
  ['node -r ./prepare.js node_modules/jest/bin/jest.js', { runner: 'jest', nodeFlags: ['--require=./prepare.js'] }],
  [
    'node --import tsx --test --test-only a.js',
    { words: ['--test', '--test-only', '--', 'a.js'], nodeFlags: ['--import=tsx'] },
  ],
  ['node ./node_modules/vitest/dist/cli-wrapper.js --run', { runner: 'vitest', words: ['--run'] }],
  ['nyc --reporter lcov _mocha --exit', { words: ['--exit'], measuredBy: ['nyc', '--reporter', 'lcov'] }],
  ['dotenv -e .env.test -- yarn jest', { runner: 'jest', env: { STAGE: 'test' } }],
  ['react-scripts test --env=node', { runner: 'jest', program: 'react-scripts', words: ['--env=node'] }],
  [
    { test: 'A=1 npm run -s unit --silent -- --bail', unit: 'mocha x' },
    { words: ['x', '--bail'], env: { A: '1' } },
  ],
  [
    { test: 'pnpm unit --bail', unit: 'c8 npm run inner', inner: 'mocha' },
    { words: [], measuredBy: ['c8'] },
  ],
  [{ test: 'run-s lint test:*', lint: 'xo', 'test:unit': 'mocha', 'test:a:b': 'jest' }, { runner: 'mocha' }],
  [{ test: 'concurrently -n a,b "npm:unit" "tsc"', unit: 'vitest' }, { runner: 'vitest' }],
])('%j makes one call', (scripts, wanted) => {
  const { calls } = read(scripts);
  check(calls.length === 1);
  for (const [key, value] of Object.entries(wanted)) check(equal(calls[0][key], value), key);
});

test('every call and every other step is found, with pre and post scripts', () => {
  const { calls, otherSteps } = read({ pretest: 'tsc -p .', test: 'jest -c a.json && jest -c b.json | tee log' });
  check(
    equal(
      calls.map(({ words }) => words[1]),
      ['a.json', 'b.json'],
    ),
  );
  check(
    equal(otherSteps, [
      ['tsc', '-p', '.'],
      ['tee', 'log'],
    ]),
  );
});

test.each([
  ['mocha && everycheck'],
  ['eslint jest.config.js .mocharc.js'],
  ['node scripts/test.js'],
  ['npm run test:jest'],
])('%s names no runner to read', (script) => check(equal(runnersInScript({ scripts: { test: script } }), [])));

test.each([
  ['cd app && mocha', /cd app/],
  ['. ./env.sh; mocha', /env\.sh/],
  ['xvfb-run -a mocha', /xvfb-run/],
  ['mocha a && emulator exec "mocha b"', /emulator/],
  ['mocha $(cat list)', /only a shell/],
  ['mocha $(find test -delete)', /only a shell/],
  ['tsc || mocha', /only if/],
  ['mocha; npm test', /runs itself/],
])('%s is refused by name', (script, message) => check(throws(() => callsOf(read(script), 'mocha', 'Mocha'), message)));

test("a runner's name as a value or a folder starts nothing", () => {
  check(callsOf(read('rimraf mocha && eslint --env mocha out/mocha && mocha'), 'mocha', 'Mocha').length === 1);
});

const TABLE = {
  runner: 'jest',
  title: 'Jest',
  flags: {
    runInBand: { aliases: ['i'] },
    bail: { takes: 'optional', aliases: ['b'] },
    testTimeout: { takes: 'number' },
    roots: { takes: 'words' },
    tag: { takes: 'list' },
    coverage: { hasSubkeys: true },
  },
};

test.each([
  ['--run-in-band a --test-timeout=5', { runInBand: true, testTimeout: 5 }, ['a']],
  ['-ib 2 --no-coverage', { runInBand: true, bail: '2', coverage: false }, []],
  ['--roots a b --tag c d --tag e -- --f', { roots: ['a', 'b'], tag: ['c', 'e'] }, ['d', '--f']],
  [
    '--coverage false --coverage.include a --coverage.include=b',
    { coverage: false, 'coverage.include': ['a', 'b'] },
    [],
  ],
])('the words %s', (text, options, operands) => {
  check(equal(parseWords(text.split(' '), TABLE), { options, operands, nodeFlags: [] }));
});

test.each([
  ['--runInBend', /did you mean --runInBand/],
  ['--testTimeout soon', /must be a number/],
  ['--tag --bail', /--tag needs a value/],
])('%s is an error', (text, message) => check(throws(() => parseWords(text.split(' '), TABLE), message)));

test("Node's flags are sorted into modules, variables and the rest", () => {
  const sorted = sortNodeFlags(['--import=tsx', '--require=./prepare', '--env-file=.env.test', '--expose-gc'], root);
  check(equal(sorted.nodeFlags, ['--expose-gc']) && equal(sorted.env, { STAGE: 'test' }));
  check(sorted.preloads.length === 1 && sorted.preloads[0].endsWith('prepare.js'));
  check(throws(() => sortNodeFlags(['--loader=./hooks.js'], root), /--loader \.\/hooks\.js/));
});
