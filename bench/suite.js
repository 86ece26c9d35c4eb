// The generated suite: TypeScript test files of 20 tests with 5 checks each, over 40 source modules.
// Each module imports the one before it, so that a test file loads 27 of them on average.

const MODULES = 40;

const expectation = {
  same: (actual, wanted) => `expect(${actual}).toBe(${wanted});`,
  deep: (actual, wanted) => `expect(${actual}).toStrictEqual(${wanted});`,
};
const assertion = {
  same: (actual, wanted) => `assert.strictEqual(${actual}, ${wanted});`,
  deep: (actual, wanted) => `assert.deepStrictEqual(${actual}, ${wanted});`,
};

export const DIALECTS = {
  everycheck: {
    head: "import { check, equal, test } from 'everycheck/test';",
    same: (actual, wanted) => `check(${actual} === ${wanted});`,
    deep: (actual, wanted) => `check(equal(${actual}, ${wanted}));`,
  },
  mocha: { head: "import assert from 'node:assert';", test: 'it', ...assertion },
  node: { head: "import assert from 'node:assert';\nimport { test } from 'node:test';", ...assertion },
  uvu: {
    head: "import { test } from 'uvu';\nimport * as assert from 'uvu/assert';",
    same: (actual, wanted) => `assert.is(${actual}, ${wanted});`,
    deep: (actual, wanted) => `assert.equal(${actual}, ${wanted});`,
    foot: 'test.run();',
  },
  vitest: { head: "import { expect, test } from 'vitest';", ...expectation },
  jest: { head: '', ...expectation },
  bun: { head: "import { expect, test } from 'bun:test';", ...expectation },
};

function sourceModule(index) {
  const imports = [...new Set(index > 0 ? [index - 1, index >> 1] : [])];
  return `${imports.map((other) => `import { scale${other} } from './module${other}.js';`).join('\n')}

export interface Item${index} { id: number; tags: string[] }

export function scale${index}(value: number): number {
  return value * ${index + 2};
}

export function combine${index}(value: number): number {
  return ${['value', ...imports.map((other) => `scale${other}(0)`)].join(' + ')};
}

export const label${index} = (id: number): string => \`item-\${id}\`;

export class Store${index} {
  private readonly items: Item${index}[] = [];

  add(id: number): Item${index} {
    const item = { id, tags: [label${index}(id)] };
    this.items.push(item);
    return item;
  }

  get size(): number {
    return this.items.length;
  }
}
`;
}

function testFile({ head, test = 'test', same, deep, foot = '' }, file, tests) {
  const [a, b] = [file % MODULES, (file * 7 + 3) % MODULES];
  const bodies = Array.from({ length: tests }, (_, index) => {
    const value = file * 100 + index;
    const checks = [
      same(`scale${a}(value)`, value * (a + 2)),
      same(`combine${b}(value)`, value),
      same(`label${b}(value)`, `'item-${value}'`),
      deep('store.add(value)', `{ id: ${value}, tags: ['item-${value}'] }`),
      same('store.size', 1),
    ];
    return `${test}('case ${file}.${index}', () => {\n  const value: number = ${value};\n  const store = new Store${a}();\n  ${checks.join('\n  ')}\n});`;
  });
  const imports = `import { scale${a}, Store${a} } from '../src/module${a}.js';\nimport { combine${b}, label${b} } from '../src/module${b}.js';`;
  return [head, imports, ...bodies, foot].join('\n\n');
}

/** The files of a suite, by path. */
export function generateSuite(dialect, files, testsPerFile) {
  return Object.fromEntries([
    ...Array.from({ length: MODULES }, (_, index) => [`src/module${index}.ts`, sourceModule(index)]),
    ...Array.from({ length: files }, (_, index) => [
      `test/file${index}.test.ts`,
      testFile(DIALECTS[dialect], index, testsPerFile),
    ]),
  ]);
}
