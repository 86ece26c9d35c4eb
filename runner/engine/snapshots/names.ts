// The names that a file's tests store their snapshots under, and which tests have shown all of theirs.
import type { TestNode } from '../attempt.js';
import { host } from '../host.js';
import type { TestFile } from '../tree.js';
import type { Style } from './style.js';

/** Whether a test, a group's body or the file has so far done nothing that could have cut it short. */
export function isWhole({ attempt, options }: TestNode): boolean {
  if (!attempt || options.skip !== undefined) return false;
  const { hasFailed, isStopped, hasKnownIssue, skipReason, todoReason } = attempt;
  return !hasFailed && !isStopped && !hasKnownIssue && (skipReason ?? todoReason) === undefined;
}

export class Names {
  private readonly tests = new Map<string, TestNode[]>();
  private readonly positions = new Map<TestNode, number>();

  constructor(
    private readonly root: TestNode,
    private readonly testFile: TestFile,
    private readonly style: Style,
  ) {}

  /** A title or a snapshot's own name, as a key has it. */
  spell(text: string): string {
    return this.style.spellsLineBreaks ? text.replaceAll('\r', '\\r').replaceAll('\n', '\\n') : text;
  }

  of({ parent, title }: TestNode): string {
    if (!parent) return host.paths.basename(title);
    let outer = parent;
    while (this.style.omitsEmptyTitles && outer.title === '' && outer.parent) outer = outer.parent;
    return (outer.parent ? this.of(outer) + this.style.separator : '') + this.spell(title);
  }

  /** Takes in a node, with those that were registered along with it. Tests may be added at any time. */
  meet(node: TestNode): void {
    if (this.positions.has(node)) return;
    if (node.parent) this.meet(node.parent);
    const siblings = node.parent?.children ?? [node];
    const fresh = siblings.slice(siblings.findLastIndex((sibling) => this.positions.has(sibling)) + 1);
    for (const added of fresh.flatMap((sibling) => sibling.flatten())) {
      this.positions.set(added, this.positions.size);
      if (added.file !== this.testFile) continue;
      const name = this.of(added);
      if ((added.kind === 'test' || added === this.root) && !this.tests.get(name)?.push(added))
        this.tests.set(name, [added]);
    }
  }

  /** The tests that have any of these names, in the order of the file. */
  testsNamed(names: string[]): TestNode[] {
    const lists = names.map((name) => this.tests.get(name) ?? []);
    const positionOf = (node: TestNode): number => this.positions.get(node) as number;
    return lists.length === 1
      ? (lists[0] as TestNode[])
      : lists.flat().sort((left, right) => positionOf(left) - positionOf(right));
  }

  /** Makes a function that says whether a key may belong to something that did not run to its end. */
  findUnfinished(): (key: string) => boolean {
    if (!isWhole(this.root) || this.testFile.isPartlyLoaded) return () => true;
    const unfinished = this.root.flatten().filter((node) => node.file === this.testFile && !isWhole(node));
    if (unfinished.some(({ title }) => title === '' && this.style.omitsEmptyTitles)) return () => true;
    const names = new Set(unfinished.map((node) => this.of(node)));
    const { separator, nameSeparator } = this.style;
    return (key) => {
      const label = key.replace(/ \d+$/, '');
      for (let end = 0; end < label.length; end++) {
        const isBoundary = label.startsWith(separator, end) || label.startsWith(nameSeparator, end);
        if (isBoundary && names.has(label.slice(0, end))) return true;
      }
      return names.has(label);
    };
  }
}
