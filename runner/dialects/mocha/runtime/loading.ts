// What Mocha does around loading the test files: its lib/cli/run-helpers.js and lib/plugin-loader.js.
import type { FileRun, HookKind } from '../../../engine/index.js';
import { NativePromise, nextTurn } from '../../../platform/originals.js';
import { refuseLoaderHooks } from '../../common/runtime/loader-hooks.js';
import { defineFromExports, INTERFACES } from './interface.js';
import { type MochaRun, rememberGlobals } from './mocha-run.js';
import { mochaRunOf } from './rules.js';
import type { Body } from './runnable.js';
import { suiteOf } from './suite.js';

export { CompilerHooks } from './compiler-hooks.js';
export { createMocha } from './interface.js';
export { stylesOf } from './style.js';

type Exports = Record<string, unknown>;
type Fixture = (this: object) => unknown;

/** Mocha has no limit. This one only ends a file that spins. */
const LOADING_MS = 30_000;
const HOOK_KINDS: HookKind[] = ['beforeAll', 'beforeEach', 'afterAll', 'afterEach'];

function exported(exports: Exports, name: string): unknown {
  return exports[name] ?? (exports.default as Exports | undefined)?.[name];
}

function fixturesIn(exports: Exports, name: string): Fixture[] {
  const fixtures = [exported(exports, name) || []].flat();
  if (fixtures.every((fixture) => typeof fixture === 'function')) return fixtures as Fixture[];
  throw new TypeError(`${name} must be a function, or an array of functions.`);
}

/** The loading of one assignment. */
export class Loading {
  private readonly mocha: MochaRun;
  private readonly setUps: Fixture[] = [];
  private readonly tearDowns: Fixture[] = [];
  private loadedSetUps = 0;
  private released: Promise<void> | undefined;

  constructor(private readonly run: FileRun) {
    this.mocha = mochaRunOf(run);
    const { dialect, timeout } = run.options;
    const isMochaFile = (run.assignment.dialect ?? dialect?.name) === 'mocha';
    if (isMochaFile && run.setFileRules(this.mocha.rules) && timeout !== 0 && !run.assignment.mutation)
      run.attempt.step?.setTimeout(Math.max(LOADING_MS, run.attempt.step.timeout));
    if (isMochaFile) run.activity.trackTimers();
    if (isMochaFile) refuseLoaderHooks();
    if (this.mocha.options.isParallel)
      process.env.MOCHA_WORKER_ID = `${Number(process.env.EVERYCHECK_WORKER ?? 1) - 1}`;
    if (!run.options.imports?.includes(this.mocha.options.lastRequired ?? '')) this.defineGlobals();
  }

  private defineGlobals(): void {
    const { ui = 'bdd', isDelayed } = this.mocha.options;
    if (this.run.options.globals) Object.assign(globalThis, INTERFACES[ui]);
    if (!isDelayed) return;
    this.released = new NativePromise((run) => void Object.assign(globalThis, { run }));
  }

  private async addRootHooks(given: unknown): Promise<void> {
    if (Array.isArray(given) || !/object|function/.test(typeof given))
      throw new TypeError('mochaHooks must be an object, or a function that gives one.');
    const hooks = (typeof given === 'function' ? await given() : given) as Record<HookKind, Body | Body[]> | undefined;
    const root = suiteOf(this.mocha, this.run.root);
    for (const kind of HOOK_KINDS) for (const body of [hooks?.[kind] ?? []].flat()) root.addHook(kind, body);
  }

  async takeSetUp(exports: Exports): Promise<void> {
    const hooks = exported(exports, 'mochaHooks');
    if (hooks) await this.addRootHooks(hooks);
    this.setUps.push(...fixturesIn(exports, 'mochaGlobalSetup'));
    this.tearDowns.push(...fixturesIn(exports, 'mochaGlobalTeardown'));
    // The modules of `require` are loaded before `describe` is there.
    if (this.run.options.imports?.[this.loadedSetUps++] === this.mocha.options.lastRequired) this.defineGlobals();
  }

  takeTestFile(exports: Exports): void {
    if (this.mocha.options.ui === 'exports') defineFromExports((exports.default ?? exports) as object);
  }

  private async runFixtures(): Promise<void> {
    const { run, mocha, setUps, tearDowns } = this;
    const context = {};
    const runAll = async (fixtures: Fixture[]): Promise<void> => {
      for (const fixture of fixtures) await fixture.call(context);
    };
    run.attempt.step?.setTimeout(0);
    try {
      await runAll(setUps);
    } catch (thrown) {
      run.root.block('mochaGlobalSetup failed');
      throw thrown;
    }
    if (tearDowns.length === 0) return;
    if (run.root.rules === mocha.rules) mocha.tearDown = () => runAll(tearDowns);
    else run.root.addHook('afterAll', { label: 'mochaGlobalTeardown', action: () => runAll(tearDowns), timeout: 0 });
  }

  async end(): Promise<void> {
    const { run, mocha } = this;
    rememberGlobals(mocha);
    const hasFixtures = this.setUps.length + this.tearDowns.length > 0;
    if (hasFixtures && !mocha.options.hasFixturesElsewhere && !run.options.list) await this.runFixtures();
    if (this.released) run.attempt.step?.setTimeout(0);
    // Mocha takes a turn before it begins, in which an async `describe` may still define tests.
    await (this.released ?? nextTurn());
  }
}
