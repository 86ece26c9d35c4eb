import { join } from 'node:path';
import { check, test } from 'everycheck/test';
import { Project, REPOSITORY } from '../../support/project.js';

const USES = `import { anything, type CheckError, type CheckKind, createChecker, type Tolerance } from 'everycheck';
import { corr, cov, mean, median, type Selection, type Strided } from 'everycheck/stats';
import { assert, check, close, describe, eventually, mock, sameType, test, type TestContext, warns } from 'everycheck/test';

// What is exported needs a name for each of its types.
export const it = test.extend<{ port: number }>({ port: 80 });
export const inferred = test.extend({ size: async ({}, use) => use(1) });
export const parts = [it.skip, it.each([[1, 'a']]), describe.each([1]), createChecker(), anything(Date), mock, cov];
export type Named = [TestContext, Tolerance, Strided<number>, Selection<number[], 1>];

const table = [['a', 1], ['b', 2]] as const;
test.each(table)('%s', (name) => check(sameType<typeof name, 'a' | 'b'>()));
test.each(table)('%s', (_, size, context) => check(sameType<[typeof size, typeof context], [1 | 2, TestContext]>()));
test.each([[1, 2], [3]] as const)('%s', (_, second) => check(sameType<typeof second, 2 | undefined>()));
test.each([[1, 2]] as number[][])('%s', (first, second) => check(first < second));

const results = [warns(() => {}), warns(async () => {}), eventually(() => {}), mock.timers.tickAsync(1)] as const;
sameType<typeof results, readonly [boolean, Promise<boolean>, Promise<boolean>, Promise<void>]>();
const statistics = [median([[1]], { dim: 1 }), cov([1]), corr([[1]], { dim: 1 }), cov({ data: [1], shape: [1, 1] })] as const;
sameType<typeof statistics, readonly [number[], number, number[][], number[][]]>();
sameType<CheckError['kind'], CheckKind>();
mean([1], { mask: (_, index) => sameType<typeof index, number>() });
mean([[1]], { mask: (_, index) => sameType<typeof index, number[]>() });
close({ x: 1, name: 'a' }, { x: 1, name: 'a' });
export function narrows(text?: string): string { assert(text); return text; }
// @ts-expect-error
sameType<any, unknown>();
// @ts-expect-error
sameType<{ a: 1 }, { readonly a: 1 }>();
// @ts-expect-error
sameType();
// @ts-expect-error
median([{ re: 1, im: 0 }]);`;

test('the types of tables, fixtures and statistics follow from their arguments, and can be exported', async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    declaration: true,
    skipLibCheck: true,
    module: 'nodenext',
    types: [],
  };
  const project = new Project({ 'tsconfig.json': { compilerOptions }, 'uses.ts': USES });
  const { stdout, status } = await project.node([join(REPOSITORY, 'node_modules/typescript/bin/tsc')]);
  check(status === 0, stdout);
});
