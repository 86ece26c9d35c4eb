// Mocha's BDD interface, on the one test tree.
import type { Entry } from '../engine/entry.js';
import { skipEntry } from '../engine/record.js';
import { addNode, collect, openGroup } from '../engine/register.js';
import { currentScope, nearestTestEntry } from '../engine/scope.js';
import { session } from '../engine/session.js';
import type { Dialect, HookKind, NodeOptions, TestNode } from '../engine/tree.js';
import { unsupported } from '../unsupported.js';
import { callWithDone, type Done } from './callback.js';

const MOCHA: Dialect = { runsTestsFirst: true, stopsOnRejection: true, chargesRunningTest: true };
const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

type Body = (this: unknown, done?: Done) => unknown;

/** Reads 2000, "2000" or "2s". */
function milliseconds(duration: number | string): number {
  const [, amount, unit = 'ms'] = /^([\d.]+)\s*(ms|s|m|h)?/.exec(String(duration)) ?? [];
  return amount === undefined ? Number(duration) : Number(amount) * (UNITS[unit] as number);
}

/** What Mocha calls a Suite or a Test: the value of `describe` and `it`, and of `this.test`. */
class Runnable {
  readonly #node: TestNode;
  readonly title: string;
  readonly file = session.assignment.file;

  constructor(node: TestNode) {
    this.#node = node;
    this.title = node.parent ? node.title : '';
  }

  get parent(): Runnable | undefined {
    return this.#node.parent && new Runnable(this.#node.parent);
  }

  get ctx(): object {
    return contextOf(this.#node.kind === 'group' ? this.#node : (this.#node.parent as TestNode));
  }

  get state(): string | undefined {
    const { entry, isOpen } = this.#node;
    if (!entry || isOpen || entry.step?.during?.startsWith('before')) return undefined;
    return entry.hasFailed ? 'failed' : entry.skipReason === undefined ? 'passed' : 'pending';
  }

  titlePath(): string[] {
    return this.#node.parent ? [...(this.parent as Runnable).titlePath(), this.title] : [];
  }

  fullTitle(): string {
    return this.titlePath().join(' ');
  }

  timeout(duration?: number | string): number | this {
    if (duration === undefined) return session.timeoutOf(this.#node);
    this.#node.options.timeout = milliseconds(duration);
    if (this.#node.kind === 'test') this.#node.entry?.step?.setTimeout(milliseconds(duration));
    return this;
  }

  retries(count?: number): number | this {
    if (count === undefined) return this.#node.inherited('retries') ?? -1;
    this.#node.options.retries = count;
    return this;
  }

  /** Only colours Mocha's report. */
  slow(): this {
    return this;
  }

  bail = unsupported('this.bail() of Mocha');
}

/** What `this` offers in tests and hooks, beside the fields that they share. */
const baseContext = {
  get test(): Runnable {
    return new Runnable(nearestTestEntry().node);
  },
  get currentTest(): Runnable | undefined {
    return session.running && new Runnable(session.running.node);
  },
  runnable(): Runnable {
    return new Runnable(nearestTestEntry().node);
  },
  timeout(duration?: number | string): unknown {
    const { step } = nearestTestEntry();
    if (duration === undefined) return step?.timeout;
    step?.setTimeout(milliseconds(duration));
    return this;
  },
  retries(count?: number): unknown {
    const result = new Runnable(nearestTestEntry().node).retries(count);
    return count === undefined ? result : this;
  },
  slow(): unknown {
    return this;
  },
  skip: (): never => skipEntry(currentScope().entry, ''),
};

// Suites store their own values under these names too.
for (const key of ['test', 'currentTest']) {
  Object.defineProperty(baseContext, key, {
    set(this: object, value: unknown) {
      Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true });
    },
  });
}

const contexts = new WeakMap<TestNode, object>();

/** The `this` of a group's tests and hooks, which inherits what outer groups put on theirs. */
function contextOf(group: TestNode): object {
  const context = contexts.get(group) ?? Object.create(group.parent ? contextOf(group.parent) : baseContext);
  contexts.set(group, context);
  return context;
}

function actionOf(group: TestNode, body: Body): (entry: Entry) => unknown {
  return (entry) =>
    body.length > 0 ? callWithDone(entry, (done) => body.call(contextOf(group), done)) : body.call(contextOf(group));
}

function defineTest(options: NodeOptions, title: string, body?: Body): Runnable {
  const group = openGroup('it');
  const marks = typeof body === 'function' ? { ...options } : { ...options, skip: 'pending' };
  return new Runnable(addNode('test', group, MOCHA, String(title), marks, body && actionOf(group, body)));
}

function defineGroup(options: NodeOptions, title: string, body?: Body): Runnable {
  if (typeof body !== 'function' && options.skip === undefined) {
    throw new TypeError(`describe "${title}" has no function. Give it one, or use describe.skip.`);
  }
  const group = addNode('group', openGroup('describe'), MOCHA, String(title), { ...options });
  const suite = new Runnable(group);
  collect(group, () => body?.call(suite));
  return suite;
}

function withModifiers(define: typeof defineTest) {
  const marked = (options: NodeOptions) => (title: string, body?: Body) => define(options, title, body);
  return Object.assign(marked({}), { skip: marked({ skip: '' }), only: marked({ only: true }) });
}

function createHook(kind: HookKind, name: string) {
  return (first: string | Body, second?: Body): void => {
    const [title, body] = typeof first === 'function' ? [first.name, first] : [first, second];
    if (typeof body !== 'function') throw new TypeError(`${name}: expected a function`);
    const group = openGroup(name);
    group.addHook(kind, { label: `${name}${title ? ` "${title}"` : ''} hook`, action: actionOf(group, body) });
  };
}

/** The functions that `--globals` defines, and that the module `mocha` stands for. */
export function createMocha(): Record<string, unknown> {
  const describe = withModifiers(defineGroup);
  const it = withModifiers(defineTest);
  return {
    describe,
    context: describe,
    xdescribe: describe.skip,
    xcontext: describe.skip,
    it,
    specify: it,
    xit: it.skip,
    xspecify: it.skip,
    before: createHook('beforeAll', 'before'),
    after: createHook('afterAll', 'after'),
    beforeEach: createHook('beforeEach', 'beforeEach'),
    afterEach: createHook('afterEach', 'afterEach'),
  };
}

/** Adds the root hooks that a set-up file exports as `mochaHooks`. */
export async function addRootHooks(exported: unknown): Promise<void> {
  const hooks = (typeof exported === 'function' ? await exported() : exported) as Record<HookKind, Body | Body[]>;
  for (const kind of ['beforeAll', 'afterAll', 'beforeEach', 'afterEach'] as const) {
    for (const body of [hooks[kind] ?? []].flat()) createHook(kind, kind)(body);
  }
}
