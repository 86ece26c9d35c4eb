// `test` and `describe`, with their modifiers (suite.ts of @vitest/runner).
import {
  type Action,
  addNode,
  collect,
  currentRun,
  currentScope,
  definingAt,
  type FileRun,
  type FixtureDefinition,
  type FixtureSet,
  findCallSite,
  loadFixtures,
  openGroup,
  SafeWeakMap,
  type TestNode,
  unpatched,
} from '../../../engine/index.js';
import { type Callback, configOf, optionsOf, type Untyped } from './file.js';
import { fieldsOf, readFixtures } from './fixtures.js';
import { createHook } from './hooks.js';
import { rulesOf } from './rules.js';
import { hostOfGroup } from './run-group.js';
import { bodies, hostOfTest } from './run-test.js';
import { rowsOf, titleOfRow } from './tables.js';
import { handDown, nodeOptionsOf, parseArguments, resolveOptions } from './test-options.js';
import { viewOf } from './view.js';

const MODIFIERS = ['skip', 'only', 'todo', 'concurrent'];

/** In Vitest's words, since a snapshot may hold them. */
const NESTING_ERRORS = {
  test: 'Calling the test function inside another test function is not allowed. Please put it inside "describe" or "suite" so it can be properly collected.',
  group:
    'Calling the suite function inside test function is not allowed. It can be only called at the top level or inside another suite function.',
};

/** What `test` or `describe`, and the modifiers after it, have said. */
interface Chain {
  kind: 'test' | 'group';
  marks: Record<string, unknown>;
  fixtures?: FixtureSet | undefined;
  /** The function that `createTaskCollector` was given, which defines each test in our place. */
  collector?: Callback;
}

/** How a row of a table is handed to the function, and which of its parameters is then the context. */
interface Row {
  call(fn: Callback, ...context: unknown[]): unknown;
  contextAt?: number;
}

const PLAIN: Row = { call: (fn, context) => fn(context), contextAt: 0 };

/** The bodies of groups that are still to be collected. */
const groupBodies = new SafeWeakMap<TestNode, Action>();
/** What `test.override` has said in each group. */
const overrides = new SafeWeakMap<TestNode, FixtureDefinition[]>();

/** A chain's fixtures, with the overrides of a group and of those around it. */
function fixturesIn(group: TestNode | undefined, fixtures: FixtureSet | undefined): FixtureSet | undefined {
  const outer = group?.parent ? fixturesIn(group.parent, fixtures) : fixtures;
  const own = group && overrides.get(group);
  return own && outer ? unpatched(() => outer.extend(own.filter(({ name }) => outer.names.includes(name)))) : outer;
}

function defineBody(node: TestNode, fn: Callback, { fixtures }: Chain, { call, contextAt }: Row): void {
  let resolved: FixtureSet | undefined;
  bodies.set(node, {
    call: (context) => call(fn, context),
    // An override may follow the test in its group.
    fixtures() {
      resolved ??= fixtures && fixturesIn(node.parent, fixtures);
      return resolved;
    },
    named: () => (contextAt === undefined ? [] : fieldsOf(fn, contextAt, `The test '${node.title}'`)),
  });
}

function define(chain: Chain, title: string, rest: Untyped[], row = PLAIN): TestNode | undefined {
  const { kind, marks, fixtures, collector } = chain;
  if (collector) {
    const forRow = (given: unknown): unknown =>
      typeof given === 'function' && row !== PLAIN ? () => row.call(given as Callback) : given;
    return void collector.call({ ...marks, fixtures }, title, ...rest.map(forRow));
  }
  const scope = currentScope();
  const { run } = scope;
  if (scope.attempt.node.kind === 'test') throw new Error(NESTING_ERRORS[kind]);
  const parent = openGroup(scope, kind === 'test' ? 'test' : 'describe');
  const [given, stated] = parseArguments(run, rest);
  // Before Vitest 4, a test without a function is not a todo: it runs its hooks.
  const fn = given ?? (optionsOf(run).version < 4 ? (): void => undefined : undefined);
  const options = resolveOptions(run, parent, kind, fn ? marks : { todo: true, ...marks }, stated);
  const node = addNode(run, kind, parent, rulesOf(run), title, nodeOptionsOf(run, kind, options));
  const { retry = configOf(run).retry, repeats = configOf(run).repeats, fails, meta, tags, shuffle } = options;
  const each = row === PLAIN ? undefined : true;
  Object.assign(viewOf(run, node), { retry, repeats, fails, meta, tags, shuffle, each, timeout: run.timeoutOf(node) });
  if (fn && kind === 'test') defineBody(node, fn, chain, row);
  if (fn && kind === 'group') {
    handDown(node, options);
    const action = (): unknown => row.call(fn, ...(row === PLAIN ? [createTest(run)] : []));
    if (run.isLoaded) collect(run, node, action);
    else groupBodies.set(node, action);
  }
  return node;
}

/** Runs the bodies of groups. Vitest does so once the code around them has run, one after another. */
export async function collectGroups(run: FileRun, parent: TestNode): Promise<void> {
  for (let index = 0; index < parent.children.length; index++) {
    const group = parent.children[index] as TestNode;
    const action = groupBodies.get(group);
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
  const site = findCallSite(run);
  return (name, ...rest): void =>
    definingAt(run, site, () => {
      for (const [index, row] of rows.entries())
        define(chain, titleOfRow(run, titleOf(name), row, index), rest, rowOf(row));
    });
}

/** The hooks. Those of a group get the fixtures of the `test` that they are taken from. */
export function createHooks(fixtures?: FixtureSet): Record<string, Callback> {
  const fixturesOf = (group: TestNode): FixtureSet | undefined => fixturesIn(group, fixtures);
  return {
    beforeAll: createHook('beforeAll', hostOfGroup, fixturesOf),
    afterAll: createHook('afterAll', hostOfGroup, fixturesOf),
    aroundAll: createHook('aroundAll', hostOfGroup, fixturesOf),
    beforeEach: createHook('beforeEach', hostOfTest),
    afterEach: createHook('afterEach', hostOfTest),
    aroundEach: createHook('aroundEach', hostOfTest),
  };
}

/** The methods that only `test` has. */
function testMethods(run: FileRun, chain: Chain): object {
  const { fixtures } = chain;
  const override = (...given: unknown[]): unknown => {
    const group = openGroup(currentScope(), 'test.override');
    overrides.set(group, [...(overrides.get(group) ?? []), ...readFixtures(given, fixtures)]);
    return createChain(run, chain);
  };
  const extend = (...given: unknown[]): unknown => {
    const base = fixtures ?? new (loadFixtures().FixtureSet)();
    return createChain(run, { ...chain, fixtures: base.extend(readFixtures(given, base)) });
  };
  const describe = createDescribe(run);
  return { ...createHooks(fixtures), describe, suite: describe, extend, override, scoped: override };
}

function createChain(run: FileRun, chain: Chain): Untyped {
  const { kind } = chain;
  const marked = (mark: string): unknown => createChain(run, { ...chain, marks: { ...chain.marks, [mark]: true } });
  const definer = (name: unknown, ...rest: unknown[]): unknown => {
    const node = define(chain, titleOf(name), rest);
    return node && kind === 'group' ? viewOf(currentRun(), node) : undefined;
  };
  const modifiers = [...MODIFIERS, kind === 'test' ? 'fails' : 'shuffle'];
  if (optionsOf(run).version < 5) modifiers.push('sequential');
  for (const mark of modifiers) Object.defineProperty(definer, mark, { get: () => marked(mark), configurable: true });
  return Object.assign(definer, kind === 'test' && testMethods(run, chain), {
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

export function createDescribe(run: FileRun): Untyped {
  return createChain(run, { kind: 'group', marks: {} });
}

export function createTest(run: FileRun, collector?: Callback): Untyped {
  return createChain(run, { kind: 'test', marks: {}, collector });
}

/** `getCurrentSuite().task`, by which a collector defines a test. */
export function defineTask(title: string, { handler, fixtures, ...options }: Untyped = {}): unknown {
  const node = define({ kind: 'test', marks: {}, fixtures }, title, [options, handler]);
  return node && viewOf(currentRun(), node);
}
