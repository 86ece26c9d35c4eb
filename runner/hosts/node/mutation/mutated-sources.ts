import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { SafeMap, unpatched } from '../../../engine/unpatched.js';
import { readFileSync } from '../../../platform/originals.js';
import type { SandboxLayout, Trial, TrialSetup } from '../../../protocol/mutation.js';
import { isAtOrBelow, rebase } from '../../../protocol/mutation-paths.js';
import type { SourceOverride, Sources } from '../modules/sources.js';

/** A test file, or one with switches, stays compiled for this many runs after its last. */
const RUNS_KEPT = 20;

/** Where one file is. For one that is not the project's own, the two are the same. */
interface Paths {
  inOriginal: string;
  inCopy: string;
}

/** Has the loader take the project's modules from the worker's copy, with mutated texts in place of some. */
export class MutatedSources implements SourceOverride {
  /** Is told of each file that is read, by its path in the original project. */
  onRead: ((file: string) => void) | undefined;
  private texts: TrialSetup['texts'] = {};
  private rewritten: Trial['rewritten'];
  /** The run in which each file was last used, the oldest first. */
  private readonly lastRuns = new SafeMap<string, number>();
  private readonly paths = new SafeMap<string, Paths>();
  private runs = 0;
  private testFile = '';

  constructor(
    private readonly sources: Sources,
    private readonly layout: SandboxLayout,
  ) {}

  private pathsOf(file: string): Paths {
    const { original, copy } = this.layout;
    const find = (): Paths => {
      if (isAtOrBelow(file, copy)) return { inOriginal: rebase(file, copy, original), inCopy: file };
      const isPackage = isInNodeModules(file.slice(original.length));
      return { inOriginal: file, inCopy: isPackage ? file : rebase(file, original, copy) };
    };
    // It is asked for every import of every run, and `unpatched` is slow.
    if (!this.paths.has(file)) this.paths.set(file, unpatched(find));
    return this.paths.get(file) as Paths;
  }

  /** The file that holds the text to load in place of another. */
  private textOf(file: string): string | undefined {
    const original = this.pathsOf(file).inOriginal;
    return original === this.rewritten?.file ? this.rewritten.text : this.texts[original];
  }

  private forget(original: string): void {
    this.sources.forget(original);
    this.sources.forget(this.relocate(original));
  }

  /** Begins a run of a test file. What was compiled from a text that no longer holds is forgotten. */
  begin(testFile: string, { texts }: TrialSetup, rewritten: Trial['rewritten']): void {
    const { sources, lastRuns } = this;
    if (texts !== this.texts) for (const file of Object.keys({ ...this.texts, ...texts })) this.forget(file);
    if (rewritten?.text !== this.rewritten?.text)
      for (const own of [this.rewritten, rewritten]) if (own) this.forget(own.file);
    Object.assign(this, { testFile, texts, rewritten });
    this.runs++;
    for (const [file, run] of lastRuns) {
      if (run >= this.runs - RUNS_KEPT) break;
      lastRuns.delete(file);
      sources.forget(file);
    }
  }

  /** An alias, or a link in a folder outside the project, may lead back into the original. */
  relocate(file: string): string {
    return this.pathsOf(file).inCopy;
  }

  contentsFor(file: string): Buffer | undefined {
    this.onRead?.(this.pathsOf(file).inOriginal);
    const text = this.textOf(file);
    return text === undefined ? undefined : readFileSync(text);
  }

  use(file: string): void {
    if (file !== this.testFile && this.textOf(file) === undefined) return;
    this.lastRuns.delete(file);
    this.lastRuns.set(file, this.runs);
  }
}
