// Jest's `test`, `describe` and hooks (jest-circus/src/index.ts, eventHandler.ts and utils.ts).
import { isThenable } from '../../../../src/failure/condition.js';
import { show } from '../../../../src/failure/show.js';
import {
  type Attempt,
  addNode,
  append,
  collect,
  currentRun,
  currentScope,
  definingAt,
  findCallSite,
  type HookKind,
  openGroup,
  recordThrown,
  type Scope,
  type TestNode,
  unpatched,
} from '../../../engine/index.js';
import { type Body, call } from './call.js';
import { type Block, circusOf, createBlock, hasTests, type Mode, type TestEntry, timeoutFrom } from './circus.js';
import { expandTable, type Row } from './each.js';
import { libraryOf, optionsOf } from './library.js';
import { rulesOf } from './rules.js';

type Define = (title: unknown, body?: Body, timeout?: number) => void;

interface Marks {
  mode?: Mode;
  concurrent?: boolean;
  failing?: boolean;
}

function titleOf(title: unknown): string {
  if (typeof title === 'string' || typeof title === 'number' || title === undefined) return `${title}`;
  if (typeof title === 'function' && title.name) return title.name;
  throw new TypeError(`A title must be a string, a number, or a named class or function, not ${show(title)}.`);
}

function needFunction(body: unknown, caller: string): asserts body is Body {
  if (typeof body !== 'function') throw new TypeError(`${caller}() needs a function, not ${show(body)}.`);
}

/** The group that takes a definition. Once tests have started there is none, and catching the error does not help. */
function groupFor(scope: Scope, caller: string): TestNode | undefined {
  if (!circusOf(scope.run).hasStarted) return openGroup(scope, caller);
  const where = scope.attempt.node.kind === 'test' ? 'inside a test' : 'after tests have started';
  recordThrown(
    scope,
    new Error(`${caller}() cannot be called ${where}. Call it at the top of the file or in a describe().`),
  );
  return undefined;
}

function testWith({ mode, concurrent = false, failing = false }: Marks): Define {
  return (title, fn, limit) => {
    const scope = currentScope();
    const { run } = scope;
    const name = titleOf(title);
    needFunction(fn, 'test');
    const group = groupFor(scope, 'test');
    if (!group) return;
    const circus = circusOf(run);
    const [parent, timeout] = [circus.blockOf(group), timeoutFrom(limit)];
    const fields = { name, mode, parent, fn, timeout, concurrent, failing };
    const test: TestEntry = { type: 'test', ...fields, errors: [], invocations: 0, status: null };
    const action = (attempt: Attempt): unknown => {
      const result = call(attempt, test.fn as Body);
      if (result === undefined || isThenable(result)) return result;
      throw new Error(`A test may return only a promise or undefined, and this one returned ${show(result)}.`);
    };
    const options = { timeout, only: mode === 'only' || undefined, concurrent: concurrent || undefined };
    circus.add(addNode(run, 'test', group, rulesOf(run), name, options, action), test);
    append(parent.children, test);
    circus.hasFocusedTests ||= mode === 'only' && parent.mode !== 'skip';
    circus.dispatch('add_test', { ...fields, testName: name, name: 'add_test' });
  };
}

function todo(title: unknown, ...rest: unknown[]): void {
  if (rest.length > 0 || typeof title !== 'string') throw new TypeError('test.todo() takes only a title.');
  testWith({ mode: 'todo' })(title, () => undefined);
}

/** A group's `only` reaches its own tests, unless one of them has that too. Returns whether any has it then. */
function passMode({ mode, children }: Block): boolean {
  const tests = children.filter((child) => child.type === 'test');
  if (mode !== 'only' || !tests.some((test) => test.mode === 'only')) for (const test of tests) test.mode ??= mode;
  return mode !== 'skip' && tests.some((test) => test.mode === 'only');
}

function groupWith({ mode }: Marks): Define {
  return (title, body) => {
    const scope = currentScope();
    const { run } = scope;
    needFunction(body, 'describe');
    const outer = groupFor(scope, 'describe');
    if (!outer) return;
    const circus = circusOf(run);
    const block = createBlock(titleOf(title), circus.blockOf(outer), mode);
    const group = addNode(run, 'group', outer, rulesOf(run), block.name, { only: mode === 'only' || undefined });
    circus.add(group, block);
    append(circus.blockOf(outer).children, block);
    circus.dispatch('start_describe_definition', { blockName: block.name, mode });
    let isWhole = false;
    collect(run, group, () => {
      const result = body();
      circus.hasFocusedTests = unpatched(() => passMode(block)) || circus.hasFocusedTests;
      if (isThenable(result)) throw new Error('A describe() must define its tests at once, and not return a promise.');
      if (result !== undefined) throw new Error('A describe() must not return a value.');
      isWhole = true;
      if (block.hooks.length > 0 && !unpatched(() => hasTests(block) || group.find(({ kind }) => kind === 'test')))
        throw new Error(`${block.hooks[0]?.type}() may not be used in a describe() that has no tests.`);
    });
    circus.hasBrokenGroup ||= !isWhole;
    circus.dispatch('finish_describe_definition', { blockName: block.name, mode });
  };
}

/** A function that takes more than its row's values takes `done` too, if `takesDone` (jest-each/src/bind.ts). */
function withEach(define: Define, takesDone: boolean): Define & { each: unknown } {
  const each = (table: unknown, ...cells: unknown[]): Define => {
    const run = currentRun();
    const site = findCallSite(run);
    const defineRows = (title: string, body: Body, timeout: number | undefined): void => {
      let rows: Row[];
      try {
        rows = unpatched(() => expandTable(table, cells, title, libraryOf(run).format, optionsOf(run).version));
        needFunction(body, 'each');
      } catch (error) {
        // A bad table is one test that fails, and so none where it is skipped.
        define(title, () => {
          throw error;
        });
        return;
      }
      for (let index = 0; index < rows.length; index++) {
        const { title: filled, values } = rows[index] as Row;
        const withDone = (done: unknown): unknown => body(...values, done);
        define(filled, takesDone && body.length > values.length ? withDone : () => body(...values), timeout);
      }
    };
    return (title, body, timeout) => definingAt(run, site, () => defineRows(titleOf(title), body as Body, timeout));
  };
  return Object.assign(define, { each });
}

function withModes<Made extends object>(
  make: (marks: Marks) => Made,
  marks: Marks,
): Made & Record<'skip' | 'only', Made> {
  return Object.assign(make(marks), { skip: make({ ...marks, mode: 'skip' }), only: make({ ...marks, mode: 'only' }) });
}

function createHook(type: HookKind) {
  return (fn: Body, limit?: number): void => {
    needFunction(fn, type);
    const scope = currentScope();
    const group = groupFor(scope, type);
    if (!group) return;
    const circus = circusOf(scope.run);
    const data = { type, fn, parent: circus.blockOf(group), timeout: timeoutFrom(limit) };
    append(data.parent.hooks, data);
    group.addHook(type, {
      label: `${type} hook`,
      action: (attempt) => call(attempt, data.fn),
      timeout: data.timeout,
      data,
    });
    circus.dispatch('add_hook', { fn, hookType: type, timeout: data.timeout });
  };
}

/** The functions that define tests. Each file has its own, since suites add to them. */
export function createInterface(version: number): Record<string, unknown> {
  const plain = (marks: Marks): Define => withEach(testWith(marks), !marks.concurrent && !marks.failing);
  const failable = (marks: Marks): Define =>
    Object.assign(plain(marks), version > 27 && { failing: plain({ ...marks, failing: true }) });
  const test = Object.assign(withModes(failable, {}), { concurrent: withModes(failable, { concurrent: true }), todo });
  const describe = withModes((marks) => withEach(groupWith(marks), false), {});
  const hooks = (['beforeAll', 'afterAll', 'beforeEach', 'afterEach'] as const).map((type) => [type, createHook(type)]);
  return {
    ...{ test, it: test, fit: test.only, xit: test.skip, xtest: test.skip },
    ...{ describe, fdescribe: describe.only, xdescribe: describe.skip },
    ...Object.fromEntries(hooks),
  };
}
