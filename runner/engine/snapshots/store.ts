// The snapshots of one run of a test file. Every style of test comes here, with a value that it has printed.
import type { InlineTarget } from '../../protocol/snapshot-edits.js';
import type { Scope } from '../current.js';
import type { FileRun } from '../file-run.js';
import { host } from '../host.js';
import type { TestFile } from '../tree.js';
import { unpatched } from '../unpatched.js';
import { finishers } from './always-loaded.js';
import { SnapshotState } from './snapshot-state.js';
import { comparable, dedent, normalize, type Style, unwrap, VITEST, wrap } from './style.js';
import { type Mismatch, writeOrFail } from './write-or-fail.js';

export interface MatchOptions {
  /** Added to the test's name. */
  name?: string | undefined;
  /** In place of the file's own. */
  style?: Style;
}

/** The call that holds an inline snapshot. */
export interface InlineCall {
  /** The text that it was given. */
  literal: string | undefined;
  /** The name that is called, and the index of the snapshot among the arguments. */
  callee: string;
  argument: number;
  /** Made during the call, if the snapshot is taken after it has returned. */
  origin?: Error;
}

const stores = new WeakMap<FileRun, Store>();

export class Store {
  style: Style = VITEST;
  /** By the path of their file. */
  private readonly states = new Map<string, SnapshotState>();
  private readonly paths = new Map<TestFile, Map<Style, string>>();
  private readonly digests = new Map<string, number>();

  constructor(private readonly run: FileRun) {}

  /** For a dialect, before the file is loaded. */
  useStyle(style: Style): void {
    this.style = style;
  }

  private stateOf(testFile: TestFile, style: Style): SnapshotState {
    const paths = this.paths.get(testFile) ?? new Map<Style, string>();
    const file = paths.get(style) ?? unpatched(() => style.pathOf(testFile.path));
    const state = this.states.get(file) ?? new SnapshotState(this.run, testFile, file, style);
    this.paths.set(testFile, paths.set(style, file));
    this.states.set(file, state);
    return state;
  }

  /** A group's hooks and body have no name that is sure to be reached again. */
  private isNamed({ attempt }: Scope): boolean {
    return attempt.node.kind === 'test' || attempt === this.run.attempt;
  }

  /** Uses up a number of the test's counter, for a snapshot that is kept elsewhere or never compared. */
  count(scope: Scope, style: Style, name: string | undefined): void {
    if (style.countsAll && this.isNamed(scope)) this.stateOf(scope.attempt.file, style).count(scope, name);
  }

  private inlineTargetOf({ callee, argument, origin = new Error() }: InlineCall, style: Style): InlineTarget {
    const [frame] = this.run.userCode.framesOf(origin);
    if (!frame) throw new Error(`The call of ${callee}() is not in the stack, so its snapshot cannot be written.`);
    const file = host.paths.resolve(this.run.options.root, frame.file);
    const digest = this.digests.get(file) ?? host.storage.digestOf(file, this.run.modules?.bytesOf(file));
    this.digests.set(file, digest);
    const place = `${frame.line}:${frame.column}`;
    return { kind: 'inline', file, digest, place, callee, argument, isIndented: style.indentsInline };
  }

  /** Compares a printed value with the one that is stored under the test's name and a counter. */
  match(scope: Scope, printed: string, { name, style = this.style }: MatchOptions = {}): Mismatch | undefined {
    if (!this.isNamed(scope))
      throw new Error('A snapshot is stored under the name of its test, and no test is running. Take it in a test.');
    return this.stateOf(scope.attempt.file, style).match(scope, normalize(printed, style), name);
  }

  /** Compares a printed value with the text in its call. */
  matchInline(
    scope: Scope,
    printed: string,
    call: InlineCall,
    { name, style = this.style }: MatchOptions = {},
  ): Mismatch | undefined {
    this.count(scope, style, name);
    const actual = normalize(printed, style);
    const stored = call.literal && dedent(call.literal);
    const isSame = stored !== undefined && comparable(stored, style) === comparable(wrap(actual, style), style);
    const comparison = { title: 'The inline snapshot', isSame, actual, expected: stored && unwrap(stored) };
    return writeOrFail(scope, style, comparison, comparable(actual, style), () =>
      unpatched(() => this.inlineTargetOf(call, style)),
    );
  }

  /** Compares a text with all that a file holds. */
  matchFile(
    scope: Scope,
    text: string,
    file: string,
    { name, style = this.style }: MatchOptions = {},
  ): Mismatch | undefined {
    this.count(scope, style, name);
    // Half of a surrogate pair does not survive in UTF-8.
    const actual = text.replace(/\p{Surrogate}/gu, '\uFFFD');
    const stored = unpatched(() => host.storage.readExactly(file));
    const expected = style.isLenient && !actual.includes('\r\n') ? stored?.replaceAll('\r\n', '\n') : stored;
    const title = `The snapshot ${unpatched(() => this.run.userCode.relative(file))}`;
    const isSame = style.trimsFiles ? actual.trim() === expected?.trim() : actual === expected;
    return writeOrFail(scope, style, { title, isSame, actual, expected }, actual, () => ({
      kind: 'file',
      file,
    }));
  }

  finish(): void {
    for (const testFile of this.run.files) this.stateOf(testFile, this.style);
    for (const state of this.states.values()) state.finish();
  }
}

/** The store of a file's run, which is made on first use. */
export function storeOf(run: FileRun): Store {
  const known = stores.get(run);
  if (known) return known;
  const store = new Store(run);
  stores.set(run, store);
  finishers.set(run, () => store.finish());
  return store;
}
