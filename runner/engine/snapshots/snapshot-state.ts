// One file of named snapshots, as one run of a test file uses it.
import { createFailure } from '../../protocol/failure.js';
import { plural } from '../../protocol/plural.js';
import type { EntryTarget } from '../../protocol/snapshot-edits.js';
import { parseSnapshots, type SnapshotFile } from '../../protocol/snapshot-file.js';
import type { Scope } from '../current.js';
import type { FileRun } from '../file-run.js';
import { host } from '../host.js';
import type { TestFile } from '../tree.js';
import { unpatched } from '../unpatched.js';
import { describeMismatch } from './describe.js';
import { Names } from './names.js';
import { Series } from './series.js';
import { comparable, type Style, unwrap, wrap } from './style.js';
import { type Mismatch, mayWrite, writeOrFail, writesMissing } from './write-or-fail.js';

export class SnapshotState {
  private readonly names: Names;
  private readonly series = new Map<string, Series>();
  /** For each label, the last number under which each value is stored. */
  private readonly values = new Map<string, Map<string, number>>();
  private contents: SnapshotFile | Error | undefined;

  constructor(
    private readonly run: FileRun,
    private readonly testFile: TestFile,
    private readonly file: string,
    private readonly style: Style,
  ) {
    this.names = new Names(run.root, testFile, style);
  }

  private parse(): SnapshotFile {
    const { run, file, style } = this;
    const name = run.userCode.relative(file);
    const text = host.storage.readText(file);
    const contents = parseSnapshots(text ?? '', name);
    if (text && style.requiredHeader?.test(contents.header) === false && !writesMissing(run, style))
      throw new Error(`${name} must start with "${style.layout.header}". Run everycheck --update to write it anew.`);
    return contents;
  }

  private read(): SnapshotFile | Error {
    try {
      this.contents ??= unpatched(() => this.parse());
    } catch (error) {
      this.contents = error as Error;
    }
    return this.contents;
  }

  private get entries(): Map<string, string> {
    const contents = this.read();
    if (contents instanceof Error) throw new Error(contents.message);
    return contents.entries;
  }

  private targetOf(key: string): EntryTarget {
    return { kind: 'entry', file: this.file, key, layout: this.style.layout };
  }

  private seriesOf({ attempt }: Scope, name: string | undefined): [label: string, series: Series] {
    const label = this.names.of(attempt.node) + (name ? this.style.nameSeparator + this.names.spell(name) : '');
    const series = this.series.get(label) ?? new Series(this.names);
    this.series.set(label, series);
    return [label, series];
  }

  private valuesOf(label: string): Map<string, number> {
    for (const [key, value] of this.values.size === 0 ? this.entries : []) {
      const [, own = key, number = 0] = /^(.*) (\d+)$/s.exec(key) ?? [];
      const values = this.values.get(own) ?? new Map<string, number>();
      const text = comparable(value, this.style);
      this.values.set(own, values.set(text, Math.max(Number(number), values.get(text) ?? 0)));
    }
    return this.values.get(label) ?? new Map();
  }

  /** Whether a value is stored under this label, past the numbers that are known to be others'. */
  private holds(label: string, text: string, after: number): boolean {
    return (this.valuesOf(label).get(comparable(wrap(text, this.style), this.style)) ?? 0) > after;
  }

  private holdsAny(label: string, after: number): boolean {
    for (const number of this.valuesOf(label).values()) if (number > after) return true;
    return false;
  }

  private compare(scope: Scope, key: string, actual: string): Mismatch | undefined {
    const { style } = this;
    const stored = this.entries.get(key);
    const text = wrap(actual, style);
    const isSame = stored !== undefined && comparable(stored, style) === comparable(text, style);
    const comparison = { title: `The snapshot "${key}"`, isSame, actual, expected: stored && unwrap(stored) };
    return isSame ? undefined : writeOrFail(scope, style, comparison, text, () => this.targetOf(key));
  }

  private ambiguity(label: string, actual: string): Mismatch {
    const message = `No snapshot "${label}" has this value. Which one is this test's cannot be told, since an earlier test of the same name has not run to its end. Give the tests different names.`;
    return { message, actual, expected: undefined };
  }

  /** Uses up a number, for a snapshot that is kept elsewhere. */
  count(scope: Scope, name: string | undefined): void {
    this.seriesOf(scope, name)[1].add(scope, undefined);
  }

  match(scope: Scope, text: string, name: string | undefined): Mismatch | undefined {
    const [label, series] = this.seriesOf(scope, name);
    const take = series.add(scope, text);
    take.hasFailed = true;
    let mismatch: Mismatch | undefined;
    if (take.number) mismatch = this.compare(scope, `${label} ${take.number}`, text);
    // Without its number the verdict is provisional, and `finish` has the last word.
    else if (!this.holds(label, text, series.used) && !mayWrite(scope, this.style, !this.holdsAny(label, series.used)))
      mismatch = this.ambiguity(label, text);
    take.hasFailed = !!mismatch;
    return mismatch;
  }

  /** Judges the snapshots whose numbers were not known in time, and returns all keys that are in use. */
  private settle(): Set<string> {
    const keys = new Set<string>();
    for (const [label, series] of this.series) {
      for (const [{ scope, text, number: assumed, hasFailed }, number, certain] of series.numbered()) {
        if (text === undefined) continue;
        const key = `${label} ${number}`;
        keys.add(key);
        if (assumed === number || hasFailed || scope.excused || scope.attempt.expectedFailures > 0) continue;
        const isUnsure = certain !== undefined && this.holdsAny(label, certain);
        if (isUnsure && this.holds(label, text, certain)) continue;
        const mismatch = isUnsure ? this.ambiguity(label, text) : this.compare(scope, key, text);
        if (mismatch) scope.attempt.fail(createFailure('error', describeMismatch(mismatch)));
      }
    }
    return keys;
  }

  /** A file that another tool wrote, or that is not named after this test file, may hold what others need. */
  private isOwn(header: string, wasUsed: boolean): boolean {
    const stem = host.paths.basename(this.testFile.path).replace(/\..*/, '');
    return (wasUsed || header === this.style.layout.header) && this.run.userCode.relative(this.file).includes(stem);
  }

  /** Judges what is left, and names the obsolete snapshots to the parent. */
  finish(): void {
    const { run, style } = this;
    const { attempt, options } = run;
    const wasUsed = this.contents !== undefined;
    const contents = this.read();
    const fails = !options.updatesSnapshots && !!style.failsObsolete?.(run);
    // Each test that needed a broken file has failed by it.
    if (contents instanceof Error) {
      if (!wasUsed) attempt.fail(createFailure('error', contents.message, { severity: fails ? 'error' : 'warning' }));
      return;
    }
    const used = this.settle();
    if (!fails && !this.isOwn(contents.header, wasUsed)) return;
    const isUnfinished = this.names.findUnfinished();
    const obsolete = [...contents.entries.keys()].filter((key) => !used.has(key) && !isUnfinished(key));
    const change = options.updatesSnapshots ? 'removed' : 'obsolete';
    for (const key of obsolete)
      attempt.send({ type: 'snapshot', id: attempt.id, edit: { target: this.targetOf(key), change, text: '' } });
    if (!fails || obsolete.length === 0) return;
    const message = `${plural(obsolete.length, 'obsolete snapshot')}. Run everycheck --update to remove what no test takes.`;
    attempt.fail(createFailure('policy', message, { detail: obsolete.join('\n') }));
  }
}
