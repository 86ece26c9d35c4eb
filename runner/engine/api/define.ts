// `test`, `describe` and the hooks.
import { show } from '../../../src/failure/show.js';
import type { Attempt, TestNode } from '../attempt.js';
import { definingAt, findCallSite } from '../call-site.js';
import { currentRun, currentScope } from '../current.js';
import { loadFixtures } from '../fixtures/load.js';
import type { FixtureSet } from '../fixtures/set.js';
import { addNode, collect, openGroup } from '../register.js';
import { type Body, requireFunction } from '../require-function.js';
import { NO_RULES, OWN_RULES } from '../rules.js';
import type { HookKind, NodeOptions } from '../tree.js';
import { append, unpatched } from '../unpatched.js';
import { contextOf, type TestContext } from './context.js';
import type { Definitions, Fixtures, Merged, ValuesOf } from './fixtures.js';
import { readOptions, type TestOptions } from './options.js';
import { nameForRow } from './row-name.js';
import type { RowParameters } from './types.js';

const { apply } = Reflect;

export interface Define<Parameters extends readonly unknown[]> {
  (name: string, fn: (...parameters: Parameters) => unknown): void;
  (name: string, options: TestOptions, fn: (...parameters: Parameters) => unknown): void;
}

export interface DefineEach<Context extends unknown[]> extends Define<Context> {
  /** One for each row. If all rows are arrays, their items are the arguments. They fill `%s` and `$field` in the name. */
  each<Item extends readonly unknown[] | [unknown]>(rows: Iterable<Item>): Define<RowParameters<Item, Context>>;
  each<Item>(rows: Iterable<Item>): Define<[Item, ...Context]>;
}

export interface Definer<Context extends unknown[]> extends DefineEach<Context> {
  skip: Definer<Context>;
  /** Skips the other tests of this file. */
  only: Definer<Context>;
  /** Overlaps with the concurrent tests next to it, five at a time. */
  concurrent: Definer<Context>;
  /** Notes a test that is still to be written. */
  todo(name: string, fn?: (...parameters: Context) => unknown): void;
}

export interface TestDefiner<Context> extends Definer<[context: Context]> {
  /** A `test` with these fixtures too, each made only for the tests that name it. */
  extend<Values extends object = never>(
    fixtures: [Values] extends [never] ? never : NoInfer<Fixtures<Values, Context>>,
  ): TestDefiner<Merged<Context, Values>>;
  extend<Given extends Definitions<Context>>(fixtures: Given): TestDefiner<Merged<Context, ValuesOf<Given>>>;
}

export type DefineHook = (fn: (context: TestContext) => unknown, options?: Pick<TestOptions, 'timeout'>) => void;

/** What `test` or `describe`, and the modifiers after it, have said. */
interface Chain {
  kind: 'test' | 'group';
  marks: NodeOptions;
  fixtures?: FixtureSet;
}

function define({ kind, marks, fixtures }: Chain, title: string, rest: unknown[], row?: Row): TestNode {
  const caller = kind === 'test' ? 'test' : 'describe';
  const comesFirst = typeof rest[0] === 'function' || rest.length < 2;
  const body = rest[comesFirst ? 0 : 1] as Body | undefined;
  if (body !== undefined || marks.skip === undefined) requireFunction(`${caller} '${title}'`, body);
  const options = { ...readOptions(caller, rest[comesFirst ? 1 : 0]), ...marks };
  const { values = [], width = 0 } = row ?? {};
  const named = fixtures && body && unpatched(() => loadFixtures().namedFields(body, width, `test '${title}'`));
  // A parameter that some rows leave out must not receive the context.
  const takesContext = kind === 'test' && (!row || (body?.length ?? 0) > width || !!named?.length);
  const action = (attempt: Attempt): unknown => {
    const parameters: unknown[] = [];
    for (let index = 0; index < values.length; index++) append(parameters, values[index]);
    if (takesContext) parameters[width] = contextOf(attempt);
    return body && apply(body, undefined, parameters);
  };
  const scope = currentScope();
  const node = addNode(scope.run, kind, openGroup(scope, caller), OWN_RULES, title, options, action);
  if (fixtures && named) loadFixtures().supply(scope.run, node, { fixtures, named, contextOf });
  if (kind === 'group' && body) collect(scope.run, node, action);
  return node;
}

interface Row {
  values: readonly unknown[];
  /** The length of the longest row. */
  width: number;
}

function titleOf(name: unknown): string {
  return typeof name === 'function' ? name.name : String(name);
}

function readTable(table: Iterable<unknown>): Row[] {
  if (typeof table !== 'object' || !table?.[Symbol.iterator] || 'raw' in table) {
    throw new TypeError(`each: expected an array of rows, not ${show(table)}`);
  }
  const items = [...table];
  // In a table that has other values too, an array is one value like them.
  const rows = items.every(Array.isArray) ? (items as unknown[][]) : items.map((item) => [item]);
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  return rows.map((values) => ({ values, width }));
}

function defineEach(chain: Chain, table: Iterable<unknown>) {
  const site = findCallSite(currentRun());
  const rows = unpatched(() => readTable(table));
  return (name: string, ...rest: unknown[]): void => {
    // A table that came out empty would otherwise vanish without a word.
    if (rows.length === 0) define({ kind: 'test', marks: { skip: 'its table has no rows' } }, titleOf(name), []);
    const titles = unpatched(() => rows.map(({ values }, index) => nameForRow(titleOf(name), values, index)));
    definingAt(currentRun(), site, () => {
      for (let index = 0; index < rows.length; index++) define(chain, titles[index] as string, rest, rows[index]);
    });
  };
}

const MODIFIERS: Record<string, NodeOptions> = {
  skip: { skip: '' },
  only: { only: true },
  concurrent: { concurrent: true },
};

function createChain(chain: Chain): unknown {
  const { kind, marks, fixtures } = chain;
  const definer = (name: unknown, ...rest: unknown[]): void => void define(chain, titleOf(name), rest);
  definer.each = (table: Iterable<unknown>) => defineEach(chain, table);
  definer.todo = (name: string, ...rest: unknown[]): void =>
    void define({ kind: rest.length > 0 ? kind : 'test', marks: { skip: 'todo' } }, titleOf(name), rest);
  if (kind === 'test') {
    definer.extend = (given: unknown): unknown => {
      const { FixtureSet, readFixtures } = loadFixtures();
      return unpatched(() =>
        createChain({ ...chain, fixtures: (fixtures ?? new FixtureSet()).extend(readFixtures(given)) }),
      );
    };
  }
  for (const [name, mark] of Object.entries(MODIFIERS)) {
    let modified: unknown;
    const get = (): unknown => {
      modified ??= unpatched(() => createChain({ ...chain, marks: { ...marks, ...mark } }));
      return modified;
    };
    const set = (value: unknown): void => {
      modified = value;
    };
    Object.defineProperty(definer, name, { get, set, configurable: true, enumerable: true });
  }
  return definer;
}

export function createTest(): TestDefiner<TestContext> {
  return createChain({ kind: 'test', marks: {} }) as TestDefiner<TestContext>;
}

export function createDescribe(): Definer<[]> {
  return createChain({ kind: 'group', marks: {} }) as Definer<[]>;
}

export function createHook(kind: HookKind): DefineHook {
  return (fn, options) => {
    requireFunction(kind, fn);
    const group = openGroup(currentScope(), kind);
    if (group.rules === NO_RULES) group.rules = OWN_RULES;
    const { timeout } = readOptions(kind, options);
    group.addHook(kind, { label: `${kind} hook`, timeout, fn, action: (attempt) => fn(contextOf(attempt)) });
  };
}
