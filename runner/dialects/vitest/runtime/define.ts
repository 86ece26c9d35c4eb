// `test` and `describe`, with their modifiers.
import { isThenable } from '../../../../src/failure/condition.js';
import type { Action, TestNode } from '../../../engine/attempt.js';
import { currentRun, currentScope } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { loadFixtures } from '../../../engine/fixtures/load.js';
import type { FixtureDefinition, FixtureSet } from '../../../engine/fixtures/set.js';
import { addNode, collect, openGroup, registrationLines } from '../../../engine/register.js';
import type { Dialect, NodeOptions } from '../../../engine/tree.js';
import { SafeWeakMap, unpatched } from '../../../engine/unpatched.js';
import { createHook, taskOf, testAction } from './body.js';
import { configOf, optionsOf, type Untyped } from './file.js';
import { readFixtures } from './fixtures.js';
import { rowsOf, titleOfRow } from './tables.js';
import { type Callback, viewOf } from './task.js';

const MODIFIERS = ['skip', 'only', 'todo', 'fails', 'concurrent', 'sequential', 'shuffle'];

/** What `test` or `describe`, and the modifiers after it, have said. */
interface Chain {
  kind: 'test' | 'group';
  marks: Record<string, unknown>;
  fixtures?: FixtureSet;
}

/** How a row of a table is handed to the function, and which of its parameters is then the context. */
interface Row {
  call(fn: Callback, ...context: unknown[]): unknown;
  contextAt?: number;
}

const PLAIN: Row = { call: (fn, context) => fn(context), contextAt: 0 };

/** The bodies of groups that are still to be collected. */
const bodies = new SafeWeakMap<TestNode, Action>();
/** What a group hands down that the engine does not know of. */
const extras = new SafeWeakMap<TestNode, { repeats?: number; overrides: FixtureDefinition[] }>();

export function dialectOf(run: FileRun): Dialect {
  const { sequence, maxConcurrency, dangerouslyIgnoreUnhandledErrors } = configOf(run);
  const order = sequence?.hooks ?? (optionsOf(run).version < 2 ? 'list' : 'stack');
  return {
    reversesTeardown: order === 'stack',
    chargesRunningTest: true,
    excusesStrays: dangerouslyIgnoreUnhandledErrors ? 'always' : 'if heard',
    mostAtOnce: maxConcurrency,
  };
}

function nodeOptionsOf(run: FileRun, given: Untyped): NodeOptions {
  const { timeout, retry, skip, todo, only, concurrent, sequential } = given;
  if (retry?.condition) throw new Error('The option retry.condition is not supported. Give retry a number.');
  return {
    timeout: timeout ?? (configOf(run).testTimeout as number | undefined),
    retries: retry?.count ?? (typeof retry === 'number' ? retry : undefined),
    concurrent: sequential ? false : concurrent,
    skip: only ? undefined : skip ? '' : todo ? 'todo' : undefined,
    only,
  };
}

function groupAction(run: FileRun, group: TestNode, call: () => unknown): Action {
  const verify = (): void => {
    const mayBeEmpty = group.inherited('skip') !== undefined || configOf(run).passWithNoTests;
    if (group.children.length === 0 && !mayBeEmpty) throw new Error(`No test found in suite ${group.title}`);
  };
  return () => {
    const result = call();
    return isThenable(result) ? result.then(verify) : verify();
  };
}

function define({ kind, marks, fixtures }: Chain, title: string, rest: Untyped[], row = PLAIN): TestNode {
  const scope = currentScope();
  const { run } = scope;
  const parent = openGroup(scope, kind === 'test' ? 'test' : 'describe');
  // Before Vitest 4, a test without a function is not a todo: it runs its hooks.
  const standIn = kind === 'test' && optionsOf(run).version < 4 ? (): void => undefined : undefined;
  const fn: Callback | undefined = rest.find((given) => typeof given === 'function') ?? standIn;
  const stated = rest.find((given) => given !== fn && given !== undefined && given !== null);
  const given = { todo: !fn, ...(typeof stated === 'number' ? { timeout: stated } : stated), ...marks };
  const options = nodeOptionsOf(run, given);
  // `vi.setConfig` gives way to a group's limit.
  if (given.timeout === undefined && parent.inherited('timeout') !== undefined) options.timeout = undefined;
  const node = addNode(run, kind, parent, dialectOf(run), title, options);
  const inherited = extras.get(parent) ?? { overrides: [] };
  const repeats = given.repeats ?? inherited.repeats;
  if (!fn) return node;
  if (kind === 'group') {
    extras.set(node, { ...inherited, repeats });
    const action = groupAction(run, node, () => row.call(fn, ...(row === PLAIN ? [createTest()] : [])));
    if (run.isLoaded) collect(run, node, action);
    else bodies.set(node, action);
    return node;
  }
  node.body = testAction((context) => row.call(fn, context), {
    repeats,
    fails: given.fails,
    delay: given.retry?.delay,
  });
  if (stated) Object.assign(viewOf(run, node), { retry: given.retry, repeats, meta: { ...given.meta } });
  if (fixtures) {
    const { supply, namedFields } = loadFixtures();
    unpatched(() =>
      supply(run, node, {
        fixtures: fixtures.extend(inherited.overrides.filter(({ name }) => fixtures.names.includes(name))),
        named: row.contextAt === undefined ? [] : namedFields(fn, row.contextAt, `test '${title}'`),
        contextOf: (attempt) => taskOf(attempt).context,
      }),
    );
  }
  return node;
}

/** Runs the bodies of groups. Vitest does so once the code around them has run, one after another. */
export async function collectGroups(run: FileRun, parent: TestNode): Promise<void> {
  for (let index = 0; index < parent.children.length; index++) {
    const group = parent.children[index] as TestNode;
    const action = bodies.get(group);
    if (!action) continue;
    collect(run, group, action);
    if (group.loading) await group.loading;
    await collectGroups(run, group);
  }
}

function titleOf(name: unknown): string {
  return typeof name === 'function' ? name.name || '<anonymous>' : String(name);
}

function defineRows(chain: Chain, rows: unknown[], rowOf: (row: Untyped) => Row): Callback {
  const run = currentRun();
  const lines = registrationLines(run);
  return (name, ...rest): void => {
    for (const [index, row] of rows.entries())
      define(chain, titleOfRow(run, titleOf(name), row, index), rest, rowOf(row)).lines = lines;
  };
}

/** The methods that only `test` has. */
function fixtureMethods(chain: Chain): object {
  const override = (...given: unknown[]): unknown => {
    const group = openGroup(currentScope(), 'test.override');
    const known = extras.get(group);
    extras.set(group, { ...known, overrides: [...(known?.overrides ?? []), ...readFixtures(given)] });
    return createChain(chain);
  };
  const extend = (...given: unknown[]): unknown =>
    createChain({
      ...chain,
      fixtures: (chain.fixtures ?? new (loadFixtures().FixtureSet)()).extend(readFixtures(given)),
    });
  return { ...HOOKS, describe, suite: describe, extend, override, scoped: override };
}

function createChain(chain: Chain): Untyped {
  const marked = (mark: string): unknown => createChain({ ...chain, marks: { ...chain.marks, [mark]: true } });
  const definer = (name: unknown, ...rest: unknown[]): unknown => {
    const node = define(chain, titleOf(name), rest);
    return chain.kind === 'group' ? viewOf(currentRun(), node) : undefined;
  };
  for (const mark of MODIFIERS) Object.defineProperty(definer, mark, { get: () => marked(mark), configurable: true });
  return Object.assign(definer, chain.kind === 'test' && fixtureMethods(chain), {
    skipIf: (condition: unknown) => (condition ? marked('skip') : definer),
    runIf: (condition: unknown) => (condition ? definer : marked('skip')),
    each(table: unknown, ...cells: unknown[]): Callback {
      const rows = rowsOf(table, cells);
      const spreads = rows.every(Array.isArray);
      return defineRows(chain, rows, (row) => ({ call: (fn) => (spreads ? fn(...row) : fn(row)) }));
    },
    for: (table: unknown, ...cells: unknown[]): Callback =>
      defineRows(chain, rowsOf(table, cells), (row) => ({
        call: (fn, ...context) => fn(row, ...context),
        contextAt: 1,
      })),
  });
}

function refusing(name: string): Callback {
  return () => {
    throw new Error(`Vitest's ${name}() is not supported. Use the hooks that come before and after.`);
  };
}

export const HOOKS = {
  beforeAll: createHook('beforeAll'),
  afterAll: createHook('afterAll'),
  beforeEach: createHook('beforeEach'),
  afterEach: createHook('afterEach'),
  aroundEach: refusing('aroundEach'),
  aroundAll: refusing('aroundAll'),
};

export const describe: Untyped = createChain({ kind: 'group', marks: {} });

export function createTest(): Untyped {
  return createChain({ kind: 'test', marks: {} });
}
