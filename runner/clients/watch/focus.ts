// The filters that keys have set, and the failures that earlier runs have left.
import type { Report } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';
import type { PlanEntry } from '../../protocol/plan.js';

export interface Filters {
  /** A pattern for tests' names, in place of `--grep`. */
  name?: string | undefined;
  path?: string | undefined;
  isFailedOnly?: boolean;
}

/** Vitest takes a part of the path, and Jest a regular expression. Both work. */
function matchesPath(path: string, wanted: string): boolean {
  try {
    return (
      path.toLowerCase().includes(wanted.toLowerCase().replaceAll('\\', '/')) || new RegExp(wanted, 'i').test(path)
    );
  } catch {
    return false;
  }
}

export class Focus {
  filters: Filters = {};
  /** The names of the failed tests of each file that has any. */
  private readonly failing = new Map<string, string[]>();

  get hasFailures(): boolean {
    return this.failing.size > 0;
  }

  /** The filters in words, or nothing if none is set. */
  get description(): string {
    const { name, path, isFailedOnly } = this.filters;
    const parts = [
      isFailedOnly && 'failed tests',
      name && `names that match ${name}`,
      path && `paths that match ${path}`,
    ];
    return parts.filter(Boolean).join(', ');
  }

  /** What the filters by path and by failure leave of these files. */
  narrow(entries: PlanEntry[]): PlanEntry[] {
    const { path, isFailedOnly } = this.filters;
    return entries.flatMap((entry) => {
      if (path && !matchesPath(entry.file, path)) return [];
      if (!isFailedOnly) return entry;
      return this.failing.has(entry.file) ? { ...entry, names: this.failing.get(entry.file) } : [];
    });
  }

  /** Records a run's failures. Returns how many files outside that run still fail. `all` is every test file. */
  record({ files, tests }: Report, all: Set<string>): number {
    const testsByFile = groupBy(tests, ({ file }) => file);
    const ran = new Set(files.map(({ file }) => file));
    for (const file of ran) {
      const own = testsByFile.get(file) ?? [];
      const names = new Set([file, ...own.map(({ name }) => name)]);
      // A test that the filter by name left out has not been mended.
      const unseen = this.filters.name ? (this.failing.get(file) ?? []).filter((name) => !names.has(name)) : [];
      this.failing.set(file, [...unseen, ...own.flatMap(({ name, status }) => (status === 'failed' ? name : []))]);
    }
    for (const [file, names] of this.failing) if (names.length === 0 || !all.has(file)) this.failing.delete(file);
    if (!this.hasFailures) this.filters.isFailedOnly = false;
    return [...this.failing.keys()].filter((file) => !ran.has(file)).length;
  }
}
