import type { ModuleMock } from './module-mocks.js';
import type { Source } from './source.js';
import type { Freedom } from './style.js';
import type { Target } from './target.js';

const { defineProperty } = Object;

export type Bindings = Record<string, unknown>;

/** Where an export is declared: the module, and its name there or `*` for that module's namespace. */
export type Origin = readonly [owner: Instance, name: string];

/** One evaluation of a module, as importers see it. */
export class Instance {
  /** A getter for each export. Compiled code reads these; a test that asks for the whole gets a namespace. */
  readonly bindings: Bindings = Object.create(null);
  namespace: object | undefined;
  /** Present for an ES module. All else runs by other means, and its exports are adopted. */
  source: Source | undefined;
  body: Generator | AsyncGenerator | undefined;
  dependencies: Instance[] = [];
  isConnected = false;
  /** The exports that it passes on from other modules. */
  origins: Map<string, Origin> | undefined;
  /** Whether all its names are known. Those of CommonJS are not, until it has run. */
  isComplete = false;
  isVerified = false;
  /** What CommonJS exported, or what a TypeScript file assigned to `module.exports`. */
  commonJs: { exports: unknown } | undefined;
  ignoresEsModuleMark = false;
  freedom: Freedom = 'assign';

  // The rest is the state of evaluation. The names follow "Cyclic Module Records" in the ECMAScript specification.
  state: 'linked' | 'evaluating' | 'waiting' | 'evaluated' = 'linked';
  failure: { error: unknown } | undefined;
  /** Its index in the registry's stack, and the least index there that its imports lead back to. */
  stackIndex = 0;
  ancestorIndex = 0;
  /** The module that began first, of those in a cycle with it. */
  cycleRoot: Instance = this;
  /** While it waits for a top-level await: how many modules began to wait before it. */
  asyncOrder: number | undefined;
  awaitedCount = 0;
  waiters: Instance[] | undefined;
  completion: { promise: Promise<void>; resolve(): void; reject(error: unknown): void } | undefined;

  /** A lenient module's exports can be replaced through its namespace. `mock` is what replaces the target. */
  constructor(
    readonly target: Target,
    readonly isLenient: boolean,
    readonly mock?: ModuleMock,
  ) {}

  define(name: string, get: () => unknown): void {
    const isAssignable = this.isLenient && this.freedom === 'assign';
    const set = isAssignable ? (value: unknown): void => this.define(name, () => value) : undefined;
    defineProperty(this.bindings, name, { configurable: true, enumerable: true, get, set });
  }
}
