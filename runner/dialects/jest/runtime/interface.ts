// Jest's `test`, `describe` and hooks, on the one test tree.
import { isThenable } from '../../../../src/failure/condition.js';
import { show } from '../../../../src/failure/show.js';
import { callWithDone, type Done } from '../../../engine/api/callback.js';
import type { Action, Attempt, TestNode } from '../../../engine/attempt.js';
import { currentRun, currentScope, within } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import { addNode, collect, openGroup } from '../../../engine/register.js';
import type { Dialect, HookKind, NodeOptions } from '../../../engine/tree.js';
import { SafeWeakMap, unpatched } from '../../../engine/unpatched.js';
import { perFile } from '../../common/runtime/library.js';
import { expandTable } from './each.js';
import { libraryOf, optionsOf } from './library.js';
import { markAsFailing } from './snapshots.js';

type Body = (this: unknown, ...given: unknown[]) => unknown;
type Marks = NodeOptions & { isFailing?: boolean };
type Define = (title: unknown, body?: Body, timeout?: number) => void;

const { apply } = Reflect;

const dialectOf = perFile(
  (run): Dialect => ({
    stopsOnRejection: true,
    chargesRunningTest: true,
    failsBlockedTests: true,
    mostAtOnce: optionsOf(run).maxConcurrency,
  }),
);

/** The `this` that a test shares with its hooks. */
const contexts = new SafeWeakMap<Attempt, object>();

function call(run: FileRun, attempt: Attempt, body: Body): unknown {
  if (!contexts.has(attempt)) contexts.set(attempt, {});
  const context = contexts.get(attempt);
  if (body.length > 0) return callWithDone({ run, attempt }, (done) => apply(body, context, [done]));
  const result = apply(body, context, []);
  return (result as Generator | undefined)?.[Symbol.toStringTag as never] === 'Generator'
    ? drive(result as Generator)
    : result;
}

/** A generator waits for what it yields. */
async function drive(generator: Generator): Promise<void> {
  for (let step = generator.next(); !step.done; ) {
    step = await Promise.resolve(step.value).then(
      (value) => generator.next(value),
      (error) => generator.throw(error),
    );
  }
}

function testActionOf(run: FileRun, body: Body, isFailing: boolean | undefined): Action {
  const action: Action = (attempt) => {
    const result = call(run, attempt, body);
    if (result === undefined || isThenable(result)) return result;
    throw new Error(`A test may return only a promise or undefined, and this one returned ${show(result)}.`);
  };
  if (!isFailing) return action;
  return async (attempt) => {
    const excused = { count: 0, isOver: false };
    markAsFailing(attempt);
    try {
      await within({ run, attempt, excused }, action);
    } catch {
      excused.count++;
    }
    excused.isOver = true;
    if (excused.count === 0) throw new Error('The test passed, though it is marked as failing. Remove `.failing`.');
  };
}

function titleOf(title: unknown): string {
  if (typeof title === 'string' || typeof title === 'number') return `${title}`;
  if (typeof title === 'function' && title.name) return title.name;
  throw new TypeError(`A title must be a string, a number, or a named class or function, not ${show(title)}.`);
}

function needFunction(body: unknown, caller: string): asserts body is Body {
  if (typeof body !== 'function') throw new TypeError(`${caller}() needs a function, not ${show(body)}.`);
}

/** An `only` in a skipped group leaves out no other test. */
function marksIn(group: TestNode, marks: NodeOptions): NodeOptions {
  return { ...marks, only: marks.only && group.inherited('skip') === undefined };
}

function testWith({ isFailing, ...marks }: Marks): Define {
  return (title, body, timeout) => {
    const scope = currentScope();
    const { run } = scope;
    const group = openGroup(scope, 'test');
    needFunction(body, 'test');
    const options = { ...marksIn(group, marks), timeout: timeout || undefined };
    addNode(run, 'test', group, dialectOf(run), titleOf(title), options, testActionOf(run, body, isFailing));
  };
}

function todo(title: string, ...rest: unknown[]): void {
  if (rest.length > 0) throw new TypeError('test.todo() takes only a title.');
  testWith({ skip: 'todo' })(title, () => undefined);
}

function groupWith(marks: NodeOptions): Define {
  return (title, body) => {
    const scope = currentScope();
    const { run } = scope;
    needFunction(body, 'describe');
    const outer = openGroup(scope, 'describe');
    const group = addNode(run, 'group', outer, dialectOf(run), titleOf(title), marksIn(outer, marks));
    collect(run, group, () => {
      const result = body();
      if (isThenable(result)) throw new Error('A describe() must define its tests at once, and not return a promise.');
    });
  };
}

/** A function that takes more than its row's values takes `done` too, unless it is a group's. */
function withEach(define: Define, takesDone: boolean): Define & { each: unknown } {
  const each =
    (table: unknown, ...cells: unknown[]): Define =>
    (title, body, timeout) => {
      needFunction(body, 'each');
      const { format } = libraryOf(currentRun());
      for (const { title: filled, values } of unpatched(() => expandTable(table, cells, titleOf(title), format))) {
        const withDone = (done: Done): unknown => body(...values, done);
        define(filled, takesDone && body.length > values.length ? (withDone as Body) : () => body(...values), timeout);
      }
    };
  return Object.assign(define, { each });
}

function withModifiers<Made extends object>(
  make: (marks: Marks) => Made,
  marks: Marks,
): Made & Record<'skip' | 'only', Made> {
  return Object.assign(make(marks), { skip: make({ ...marks, skip: '' }), only: make({ ...marks, only: true }) });
}

function createHook(kind: HookKind) {
  return (body: Body, timeout?: number): void => {
    needFunction(body, kind);
    const scope = currentScope();
    const action: Action = (attempt) => call(scope.run, attempt, body);
    openGroup(scope, kind).addHook(kind, { label: `${kind} hook`, action, timeout: timeout || undefined });
  };
}

/** The functions that define tests. Each file has its own, since suites add to them. */
export function createInterface(): Record<string, unknown> {
  const plain = (marks: Marks): Define => withEach(testWith(marks), true);
  const failable = (marks: Marks): Define =>
    Object.assign(plain(marks), { failing: plain({ ...marks, isFailing: true }) });
  const test = Object.assign(withModifiers(failable, {}), {
    concurrent: withModifiers(failable, { concurrent: true }),
    todo,
  });
  const describe = withModifiers((marks) => withEach(groupWith(marks), false), {});
  const hooks = (['beforeAll', 'afterAll', 'beforeEach', 'afterEach'] as const).map((kind) => [kind, createHook(kind)]);
  return {
    ...{ test, it: test, fit: test.only, xit: test.skip, xtest: test.skip },
    ...{ describe, fdescribe: describe.only, xdescribe: describe.skip },
    ...Object.fromEntries(hooks),
  };
}
