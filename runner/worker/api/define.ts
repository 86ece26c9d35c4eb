// `test`, `describe` and the hooks.
import { types } from 'node:util';
import { show } from '../../../src/failure/show.js';
import type { Attempt, TestNode } from '../engine/attempt.js';
import { currentRun, currentScope } from '../engine/current.js';
import { addNode, collect, openGroup, registrationLines } from '../engine/register.js';
import type { Dialect, HookKind, NodeOptions } from '../engine/tree.js';
import { readOptions, type TestOptions } from './options.js';
import { nameForRow } from './row-name.js';

export const NATIVE: Dialect = { reversesTeardown: true, lingers: true };

export interface TestContext {
  name: string;
  /** Aborted when the test ends or times out. */
  readonly signal: AbortSignal;
  /** Runs `fn` when the test has ended, however it ends; the last one added runs first. */
  cleanup(fn: () => unknown): void;
}

type Row<Item> = [Item] extends [readonly unknown[]] ? Item : [Item];

interface Define<Parameters extends readonly unknown[]> {
  (name: string, fn: (...parameters: Parameters) => unknown): void;
  (name: string, options: TestOptions, fn: (...parameters: Parameters) => unknown): void;
}

interface DefineEach<Context extends unknown[]> extends Define<Context> {
  /** One for each row. An array's items are the arguments, and fill `%s` in the name; an object fills `$field`. */
  each<Item extends readonly unknown[] | [unknown]>(rows: Iterable<Item>): Define<[...Item, ...Context]>;
  each<Item>(rows: Iterable<Item>): Define<[...Row<Item>, ...Context]>;
}

export interface Definer<Context extends unknown[]> extends DefineEach<Context> {
  skip: DefineEach<Context>;
  /** Skips the other tests of this file. */
  only: DefineEach<Context>;
  /** Notes a test that is still to be written. */
  todo(name: string, fn?: (...parameters: Context) => unknown): void;
}

export type DefineHook = (fn: (context: TestContext) => unknown, options?: Pick<TestOptions, 'timeout'>) => void;

type Body = (...parameters: unknown[]) => unknown;

function requireFunction(caller: string, fn: unknown): asserts fn is Body {
  if (typeof fn !== 'function') throw new TypeError(`${caller}: expected a function, not ${show(fn)}`);
  // Calling one runs none of its code, so it would always pass.
  if (types.isGeneratorFunction(fn)) throw new TypeError(`${caller}: a generator function would never be run`);
}

class Context implements TestContext {
  readonly name: string;
  readonly #attempt: Attempt;

  constructor(attempt: Attempt) {
    this.name = attempt.node.title;
    this.#attempt = attempt;
  }

  get signal(): AbortSignal {
    return this.#attempt.signal;
  }

  // A field, so that it works when taken out of its object.
  readonly cleanup = (fn: () => unknown): void => {
    requireFunction('cleanup', fn);
    // A test that has timed out may still be setting things up.
    if (this.#attempt.isOver) fn();
    else this.#attempt.addCleanup({ label: 'cleanup', action: () => fn() });
  };
}

function contextOf(attempt: Attempt): TestContext {
  attempt.context ??= new Context(attempt);
  return attempt.context as TestContext;
}

function define(kind: 'test' | 'group', marks: NodeOptions, title: string, rest: unknown[], row?: Bound): TestNode {
  const caller = kind === 'test' ? 'test' : 'describe';
  const [fn, given] = typeof rest[0] === 'function' || rest.length < 2 ? rest : [rest[1], rest[0]];
  if (fn !== undefined || marks.skip === undefined) requireFunction(`${caller} '${title}'`, fn);
  const options = Object.assign(readOptions(caller, given), marks);
  const body = fn as Body | undefined;
  const values = row?.values ?? [];
  // A parameter that some rows leave out must not receive the context.
  const takesContext = !row || (body?.length ?? 0) > row.width;
  const action = (attempt: Attempt): unknown =>
    takesContext ? body?.(...values, contextOf(attempt)) : body?.(...values);
  const scope = currentScope();
  const node = addNode(scope.run, kind, openGroup(scope, caller), NATIVE, title, options, action);
  if (kind === 'group' && body) collect(scope.run, node, () => body(...values));
  return node;
}

interface Bound {
  values: readonly unknown[];
  /** The length of the longest row. */
  width: number;
}

function titleOf(name: unknown): string {
  return typeof name === 'function' ? name.name : String(name);
}

function createDefine(kind: 'test' | 'group', marks: NodeOptions): unknown {
  function each(table: Iterable<unknown>) {
    if (typeof table !== 'object' || !table?.[Symbol.iterator] || 'raw' in table) {
      throw new TypeError(`each: expected an array of rows, not ${show(table)}`);
    }
    const lines = registrationLines(currentRun());
    const rows = Array.from(table, (row) => (Array.isArray(row) ? row : [row]));
    const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
    return (name: string, ...rest: unknown[]): void => {
      // A table that came out empty would otherwise vanish without a word.
      if (rows.length === 0) define('test', { skip: 'its table has no rows' }, titleOf(name), []);
      rows.forEach((values, index) => {
        define(kind, marks, nameForRow(titleOf(name), values, index), rest, { values, width }).lines = lines;
      });
    };
  }
  return Object.assign((name: unknown, ...rest: unknown[]) => void define(kind, marks, titleOf(name), rest), { each });
}

export function createDefiner<Context extends unknown[]>(kind: 'test' | 'group'): Definer<Context> {
  const todo = (name: string, ...rest: unknown[]): void =>
    void define(rest.length > 0 ? kind : 'test', { skip: 'todo' }, titleOf(name), rest);
  const modifiers = { skip: createDefine(kind, { skip: '' }), only: createDefine(kind, { only: true }), todo };
  return Object.assign(createDefine(kind, {}) as object, modifiers) as Definer<Context>;
}

export function createHook(kind: HookKind): DefineHook {
  return (fn, options) => {
    requireFunction(kind, fn);
    const group = openGroup(currentScope(), kind);
    if (!group.parent && !group.hooks && !group.dialect.isUntimed) group.dialect = NATIVE;
    const { timeout } = readOptions(kind, options);
    group.addHook(kind, { label: `${kind} hook`, timeout, action: (attempt) => fn(contextOf(attempt)) });
  };
}
