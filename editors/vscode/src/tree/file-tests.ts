// The items of one test file: its groups, tests and subtests.
import * as vscode from 'vscode';
import type { ListedTest } from '../../../../runner/node.js';
import { namesakeId, outermostTestId, titlesOf } from '../../../../runner/protocol/test-id.js';
import { labelText } from '../plain-text.js';

type Place = Partial<Pick<ListedTest, 'line' | 'column'>>;
/** A listing says more of a test than an event of a run does. */
export type KnownTest = Pick<ListedTest, 'id' | 'groups'> & Place;

/** A group's key ends in this, since a test beside it may have the same title. No title has a colon in an id. */
const GROUP = ':group';

export function rangeAt({ line, column = 1 }: Place): vscode.Range | undefined {
  return line ? new vscode.Range(line - 1, column - 1, line - 1, column - 1) : undefined;
}

export class FileTests {
  /** Its tests have been asked for, so they are kept up to date. */
  isWanted = false;
  /** By a test's id, or a group's key. */
  private readonly items = new Map<string, vscode.TestItem>();
  private readonly testIds = new WeakMap<vscode.TestItem, string>();
  private nextRank = 0;

  constructor(
    private readonly controller: vscode.TestController,
    readonly item: vscode.TestItem,
    readonly id: string,
    /** From the project's root. */
    readonly path: string,
  ) {
    this.items.set(id, item);
  }

  /** The id to run a test's item by. A group has none. */
  testIdOf(item: vscode.TestItem): string | undefined {
    return this.testIds.get(item);
  }

  /** In a subtest's id, the test around it always has a number, and a group never has. */
  private parentKeyOf(key: string): string {
    const prefix = key.slice(0, key.lastIndexOf('::', key.endsWith(GROUP) ? key.length - GROUP.length - 2 : undefined));
    const [, name, number] = /^(.*)#(\d+)$/s.exec(prefix) ?? [];
    if (name !== undefined) return namesakeId(name, Number(number));
    return prefix === this.id ? prefix : prefix + GROUP;
  }

  private itemOf(key: string): vscode.TestItem {
    const known = this.items.get(key);
    if (known) return known;
    const parent = this.itemOf(this.parentKeyOf(key));
    const id = key.endsWith(GROUP) ? key.slice(0, -GROUP.length) : key;
    const label = labelText(titlesOf(id).at(-1) as string);
    // VS Code allows no NUL in an id.
    const item = this.controller.createTestItem(key.replaceAll('\0', '%00'), label, this.item.uri);
    this.rank(item);
    if (id === key) this.testIds.set(item, id);
    this.items.set(key, item);
    parent.children.add(item);
    return item;
  }

  /** Keeps the rows of a table, which are all at one line, in their order. */
  private rank(item: vscode.TestItem): void {
    item.sortText = `${this.nextRank++}`.padStart(7, '0');
  }

  /** The item of a test, which is added with its groups if it is new. */
  add(test: KnownTest): vscode.TestItem {
    const item = this.itemOf(test.id);
    if (item !== this.item && test.line) item.range = rangeAt(test);
    let group = item.parent;
    for (const place of test.groups?.toReversed() ?? []) {
      if (group) group.range = rangeAt(place);
      group = group?.parent;
    }
    return item;
  }

  /** Takes these for all the file's tests. A listing has no subtests, so those of the last run stay. */
  replace(tests: KnownTest[], from: 'listing' | 'run'): void {
    const kept = new Set([this.item]);
    const keep = (item: vscode.TestItem | undefined): void => {
      if (!item || kept.has(item)) return;
      keep(item.parent);
      kept.add(item);
      if (from === 'listing') this.rank(item);
    };
    if (from === 'listing') this.nextRank = 0;
    for (const test of tests) keep(this.add(test));
    for (const [key, item] of [...this.items]) {
      const outer = from === 'listing' && this.items.get(outermostTestId(key));
      if (kept.has(outer || item)) continue;
      this.items.delete(key);
      item.parent?.children.delete(item.id);
    }
  }

  /** While a file cannot be loaded, as in the middle of an edit, it keeps the tests that it had. */
  takeListing(listed: ListedTest[]): void {
    const problem = listed.find(({ id, error }) => error !== undefined && id === this.id);
    this.item.error = problem && `${problem.line ? `Line ${problem.line}: ` : ''}${problem.error}`;
    if (!problem) this.replace(listed, 'listing');
    else for (const test of listed) this.add(test);
  }
}
