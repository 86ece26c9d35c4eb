// `mutate --incremental` has the verdicts of a run without the flag, and judges only what a change reaches.
import { check, equal, test } from 'everycheck/test';
import { mutate } from '../runner/mutation/run.js';
import { Project } from '../support/project.js';

// Under c8 nothing is cached.
delete process.env.NODE_V8_COVERAGE;

const SHOP = `export function total(prices) {
  return prices.reduce((sum, price) => sum + price, 0);
}
export function discount(price) {
  return price > 100 ? price - 10 : price;
}
export function count(n) {
  if (n < 0) refuse();
  return n;
}
function refuse() {
  throw new Error('negative');
}
`;
const TESTS = `import fs from 'node:fs'; import { count, discount, total } from './shop.js';
  test('total', () => { same(total([1, 2]), 3); });
  test('discount', () => { same(discount(Number(fs.readFileSync('price.txt', 'utf8'))) > 0, true); });
  test('count', () => { same(count(1), 1); });`;
const DIALECTS = {
  own: ["import { check, test } from 'everycheck/test'; const same = (a, b) => check(a === b);", { type: 'module' }],
  vitest: [
    "import { expect, test } from 'vitest'; const same = (a, b) => expect(a).toBe(b);",
    { type: 'module', devDependencies: { vitest: '^4.0.0' } },
  ],
  jest: ['const same = (a, b) => expect(a).toBe(b);', { devDependencies: { jest: '^30.0.0' }, jest: {} }],
};

function createShop(dialect = 'own') {
  const [head, manifest] = DIALECTS[dialect];
  return new Project({ 'package.json': manifest, 'shop.js': SHOP, 'price.txt': '200', 'shop.test.js': head + TESTS });
}

/** Runs with the flag and without. Gives the lines of the mutants that were judged anew. */
async function judged(project, isCompared = true) {
  const partial = await mutate(project, ['shop.js', '--incremental', '-j', '1']);
  const verdicts = ({ mutants }) => mutants.map(({ id, status }) => `${id} ${status}`);
  if (isCompared) check(equal(verdicts(partial), verdicts(await mutate(project, ['shop.js', '-j', '1']))));
  const fresh = partial.mutants.filter(({ cached, status }) => !cached && status !== 'NoCoverage');
  return { ...partial, lines: [...new Set(fresh.map(({ location }) => location.start.line))] };
}

for (const dialect of Object.keys(DIALECTS))
  test(`after an edit to one function, only its mutants are judged: ${dialect}`, async () => {
    const project = createShop(dialect);
    check(equal((await judged(project, false)).lines, [1, 2, 4, 5, 7, 8]));
    project.write({ 'shop.js': SHOP.replace('price - 10 : price;', '\n    price - 20 : price;') });
    check(equal((await judged(project)).lines, [4, 5, 6]));
  });

test('with no change nothing is judged, and the summary says so', async () => {
  const project = createShop();
  const { mutants } = await judged(project, false);
  const { stdout } = await project.run(['mutate', 'shop.js', '--incremental', '-j', '1']);
  const reached = mutants.filter(({ status }) => status !== 'NoCoverage');
  check(stdout.includes(`Cached: ${reached.length} of ${mutants.length} mutants`));
});

test('an edit to a function that only a mutant calls reaches that mutant', async () => {
  const project = createShop();
  check((await judged(project, false)).find('if (true) refuse').status === 'Killed');
  const { find, lines } = await judged(project.write({ 'shop.js': SHOP.replace('throw new', 'return new') }));
  check(find('if (true) refuse').status === 'Survived' && equal(lines, [8]));
});

test('a change to a fixture or a test, or a new test file, reaches the mutants that rest on it', async () => {
  const project = createShop();
  check((await judged(project, false)).find('price + 10').status === 'Survived');
  const stricter = "import { discount } from './shop.js'; test('exact', () => { check(discount(200) === 190); });";
  check((await judged(project.write({ 'exact.test.ts': stricter }))).find('price + 10').status === 'Killed');
  check(
    (await judged(project.write({ 'exact.test.ts': stricter.replace('=== 190', '> 0') }))).find('price + 10').status ===
      'Survived',
  );
  check((await judged(project.write({ 'price.txt': '5' }))).find('true ? price').status === 'Killed');
});

test('where tests hand state to each other, an edit reaches the mutants of later tests', async () => {
  const shop = (n) => `let rate = 0;
    export function setUp() { rate = ${n}; }
    export function tax(price) { return price * rate; }`;
  const project = new Project({
    'shop.js': shop('Math.PI'),
    'shop.test.ts': `import { setUp, tax } from './shop.js';
      test('first', () => { setUp(); }); test('second', () => { check(tax(1) > 0.5); });`,
  });
  check((await judged(project, false)).find('price / rate').status === 'Killed');
  check((await judged(project.write({ 'shop.js': shop('Math.SQRT2') }))).find('price / rate').status === 'Survived');
});
