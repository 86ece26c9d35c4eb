// The tree of a file's groups and tests. The type of their attempts is a parameter, since attempt.ts imports this.

import type { Rules } from './rules.js';
import { append } from './unpatched.js';

/** One of the files of an assignment. */
export interface TestFile {
  readonly path: string;
  /** As the report gives it. */
  readonly name: string;
  /** Only the tests at these lines run. Once it has loaded, they are the lines at which those tests' calls start. */
  lines?: number[] | undefined;
  /** It is one of several, and its loading failed or was left out. */
  isPartlyLoaded?: boolean;
}

export type HookKind = 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach';

export interface HookOf<Attempt> {
  /** As the report calls it: "beforeEach hook". */
  label: string;
  action: (attempt: Attempt) => unknown;
  timeout?: number | undefined;
  /** The user's function, if its first parameter may name fixtures. */
  fn?: (...parameters: never[]) => unknown;
  /** Whatever the dialect needs to know of it. */
  data?: unknown;
  /** The file that added it. */
  file?: TestFile;
}

/** The fixtures of one attempt at a test. Each call gives the steps that make what the next functions name. */
export interface Supply<Attempt> {
  forHook(hook: HookOf<Attempt>): Iterable<Promise<void> | undefined>;
  /** The afterEach hooks get theirs now, since nothing is made once the test has failed. */
  forBody(): Iterable<Promise<void> | undefined>;
}

export interface NodeOptions {
  timeout?: number | undefined;
  retries?: number | undefined;
  level?: number | undefined;
  /** How many of its children run at once. */
  concurrency?: number | undefined;
  /** It overlaps with the siblings next to it that have this too. False overrides what a group says. */
  concurrent?: boolean | undefined;
  /** The reason not to run it, which may be empty. */
  skip?: string | undefined;
  /** The reason that its failures do not count. */
  todo?: string | undefined;
  only?: boolean | undefined;
}

/** Where in its test file a node is defined, from 1. */
export interface CallSite {
  line: number;
  column: number;
  /** The lines of all the calls that led there, if the run chooses tests by line. */
  lines?: number[] | undefined;
}

/** A file, a group, a test or a benchmark. A test may have children too: its subtests. */
export class TreeNode<Attempt> {
  readonly id: string;
  /** The titles from the outermost group down, joined. */
  readonly name: string;
  /** Whether it was registered by a running test. */
  readonly isInTest: boolean;
  /** For the root, the file that is being loaded, or else the first. */
  file: TestFile;
  readonly children: TreeNode<Attempt>[] = [];
  body: ((attempt: Attempt) => unknown) | undefined;
  hooks: Partial<Record<HookKind, HookOf<Attempt>[]>> | undefined;
  /** Present if it comes from `test.extend`. */
  supplyFor: ((attempt: Attempt) => Supply<Attempt>) | undefined;
  /** The id that users see, once it is planned. That of a group is what its tests' ids start with. */
  testId = '';
  site: CallSite | undefined;
  /** Work that must end before its children are known, or may start. */
  loading: Promise<unknown> | undefined;
  /** Whether children may still be added. */
  isOpen = false;
  /** The attempt that is running, or ran last. */
  attempt: Attempt | undefined;
  /** How many attempts came before that one. */
  retry = 0;
  /** Why its remaining children cannot run. */
  blocker: { reason: string; isFault: boolean } | undefined;
  /** Called when it has its result, or is left out. */
  onSettled: (() => void) | undefined;

  constructor(
    readonly kind: 'group' | 'test' | 'benchmark',
    readonly title: string,
    readonly parent: TreeNode<Attempt> | undefined,
    public rules: Rules,
    readonly options: NodeOptions,
    file?: TestFile,
  ) {
    this.file = file ?? (parent as TreeNode<Attempt>).file;
    const position = parent ? parent.children.length : '';
    if (parent) append(parent.children, this);
    this.isInTest = !!parent && (parent.kind === 'test' || parent.isInTest);
    this.id = parent?.parent ? `${parent.id}.${position}` : `${position}`;
    this.name = parent?.parent ? `${parent.name} > ${title}` : title;
  }

  get root(): TreeNode<Attempt> {
    return this.parent?.root ?? this;
  }

  addHook(kind: HookKind, hook: HookOf<Attempt>): void {
    this.hooks ??= {};
    this.hooks[kind] ??= [];
    append(this.hooks[kind], { ...hook, file: this.file });
  }

  setOption<Key extends keyof NodeOptions>(key: Key, value: NodeOptions[Key]): void {
    this.options[key] = value;
  }

  /** Keeps this test, or the tests inside that have not begun, from running. Without a fault they are plain skips. */
  block(reason: string, isFault = true): void {
    this.blocker ??= { reason, isFault };
  }

  /** Holds its children back until `work` has ended. */
  holdUntil(work: Promise<unknown> | undefined): void {
    this.loading = work;
  }

  /** Calls `listener` when it has its result, or is left out. */
  whenSettled(listener: () => void): void {
    this.onSettled = listener;
  }

  /** An option as set here, or by the nearest group that sets it. */
  inherited<Key extends keyof NodeOptions>(key: Key): NodeOptions[Key] {
    return this.options[key] ?? this.parent?.inherited(key);
  }

  /** Whether this node, or one that holds it, is accepted. */
  isWithin(accept: (node: TreeNode<Attempt>) => unknown): boolean {
    return !!accept(this) || !!this.parent?.isWithin(accept);
  }

  /** This node or the first below it that is accepted. */
  find(accept: (node: TreeNode<Attempt>) => unknown): TreeNode<Attempt> | undefined {
    let found = accept(this) ? (this as TreeNode<Attempt>) : undefined;
    for (let index = 0; !found && index < this.children.length; index++) found = this.children[index]?.find(accept);
    return found;
  }

  /** This node and all below it, in the order of registration. */
  flatten(nodes: TreeNode<Attempt>[] = []): TreeNode<Attempt>[] {
    append(nodes, this);
    for (let index = 0; index < this.children.length; index++) this.children[index]?.flatten(nodes);
    return nodes;
  }
}
