// The snapshots of one run of a test file. Every style of test comes here, with a value that it has printed.
import fs from 'node:fs';
import { resolve } from 'node:path';
import { relativePath } from '../../../compiler/project/paths.js';
import { hashText } from '../../protocol/hash.js';
import type { InlineTarget } from '../../protocol/snapshot-edits.js';
import { readIfPresent } from '../../protocol/snapshot-file.js';
import type { Scope } from '../current.js';
import type { FileRun } from '../file-run.js';
import { unpatched } from '../unpatched.js';
import { judge, type Mismatch } from './judge.js';
import { readFor } from './read.js';
import { Book } from './snapshot-state.js';
import { finishers } from './state.js';
import { comparable, dedent, normalize, type Style, unwrap, VITEST, wrap } from './style.js';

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

/** Without a loader of ours, a file is taken to be the one that runs if it is older than the process. */
function bytesThatRun({ modules }: FileRun, file: string): Buffer | undefined {
  const isOlder = (): boolean => (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) <= performance.timeOrigin;
  return modules?.bytesOf(file) ?? (isOlder() ? readIfPresent(file) : undefined);
}

export class Store {
  /** A dialect sets this before the file is loaded. */
  style: Style = VITEST;
  private readonly books = new Map<string, Book>();
  private readonly paths = new Map<Style, string>();
  private readonly digests = new Map<string, number>();

  constructor(private readonly run: FileRun) {}

  private bookOf(style: Style): Book {
    const file = this.paths.get(style) ?? unpatched(() => style.pathOf(this.run.assignment.file));
    const book = this.books.get(file) ?? new Book(this.run, file, style);
    this.paths.set(style, file);
    this.books.set(file, book);
    return book;
  }

  /** A group's hooks and body have no name that is sure to be reached again. */
  private isNamed({ attempt }: Scope): boolean {
    return attempt.node.kind === 'test' || attempt === this.run.attempt;
  }

  private count(scope: Scope, style: Style, name: string | undefined): void {
    if (style.countsAll && this.isNamed(scope)) this.bookOf(style).count(scope, name);
  }

  private inlineTargetOf({ callee, argument, origin = new Error() }: InlineCall, style: Style): InlineTarget {
    const [frame] = this.run.userCode.framesOf(origin);
    if (!frame) throw new Error(`The call of ${callee}() is not in the stack, so its snapshot cannot be written.`);
    const file = resolve(this.run.options.root, frame.file);
    const digest = this.digests.get(file) ?? hashText(bytesThatRun(this.run, file)?.toString('latin1') ?? '');
    this.digests.set(file, digest);
    const place = `${frame.line}:${frame.column}`;
    return { kind: 'inline', file, digest, place, callee, argument, isIndented: style.indentsInline };
  }

  /** Compares a printed value with the one that is stored under the test's name and a counter. */
  match(scope: Scope, printed: string, { name, style = this.style }: MatchOptions = {}): Mismatch | undefined {
    if (!this.isNamed(scope))
      throw new Error('A snapshot is stored under the name of its test, and no test is running. Take it in a test.');
    return this.bookOf(style).match(scope, normalize(printed, style), name);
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
    return judge(scope, style, comparison, comparable(actual, style), () =>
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
    const actual = Buffer.from(text).toString();
    const stored = readFor(this.run, file, () => readIfPresent(file)?.toString());
    const expected = style.isLenient && !actual.includes('\r\n') ? stored?.replaceAll('\r\n', '\n') : stored;
    const title = `The snapshot ${unpatched(() => relativePath(this.run.options.root, file))}`;
    return judge(scope, style, { title, isSame: actual === expected, actual, expected }, actual, () => ({
      kind: 'file',
      file,
    }));
  }

  finish(): void {
    this.bookOf(this.style);
    for (const book of this.books.values()) book.finish();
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
