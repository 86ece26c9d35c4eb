import { needsCompiling } from '../../../../compiler/project/needs-compiling.js';
import { decodeText, noteDiskRead, noteUnobservable } from '../../../../compiler/project/read-text.js';
import type { FileRun } from '../../../engine/file-run.js';
import { offTheClock } from '../../../engine/step.js';
import { unpatched } from '../../../engine/unpatched.js';
import { readUnobserved } from '../../../platform/originals.js';
import { keepForWorker } from '../isolation/keep-for-worker.js';
import { planCompiling } from './compile-plan.js';
import { isOlderThanWorker } from './file-age.js';
import { Source, type SourceHost } from './source.js';
import { isPackageFile } from './target.js';
import { textOfWasm } from './wasm.js';

/** Lets mutation testing load other text in place of a file. While there is one, it decides when files are forgotten. */
export interface SourceOverride {
  /** Is asked for every file that is read, and may give other contents for it. */
  contentsFor(file: string): Buffer | undefined;
  /** Is told of each use of a file that is no installed package's. */
  use(file: string): void;
  /** The path from which a file that has been resolved is loaded instead. */
  relocate?(file: string): string;
}

/** The files that a worker has compiled. */
export class Sources {
  override: SourceOverride | undefined;
  private readonly known = new Map<string, Source>();
  /** The contents on disk of the sources that a dialect has transformed. */
  private readonly untransformed = new WeakMap<Source, Buffer>();
  /** The sources that have been compared with the disk in this run. */
  private checked = new WeakSet<Source>();
  /** The sources of packages installed before the worker began. They are assumed not to change during a run. */
  private settled = new WeakSet<Source>();

  /** `onNew` sees each source before its code runs. */
  constructor(
    private readonly host: SourceHost,
    private readonly onNew: (source: Source) => void,
  ) {}

  /** Reads a file. Returns `known` if its contents and compile settings are unchanged, and otherwise a new source. */
  private load(run: FileRun, file: string, known: Source | undefined): Source {
    const { style } = this.host;
    const onDisk = unpatched(() => this.override?.contentsFor(file) ?? readUnobserved(file));
    const transform = (): Buffer => Buffer.from(style.transform?.(file, decodeText(onDisk)) ?? onDisk);
    const asScript = (): Buffer => (file.endsWith('.wasm') ? unpatched(() => Buffer.from(textOfWasm(onDisk))) : onDisk);
    const bytes = style.claims?.(file) ? offTheClock(run, () => keepForWorker(transform)) : asScript();
    return unpatched(() => {
      const plan = planCompiling(run, style, file, (isTest) => needsCompiling(decodeText(bytes), isTest));
      const source =
        known?.bytes.equals(bytes) && known.follows(plan) ? known : new Source(this.host, file, bytes, plan);
      this.checked.add(source);
      if (bytes !== onDisk) this.untransformed.set(source, onDisk);
      if (source.role === 'package' && isOlderThanWorker(file)) this.settled.add(source);
      return source;
    });
  }

  /** A file as it is compiled for this run. With `isFresh` it is read again, since a test may have written it. */
  get(run: FileRun, file: string, isFresh: boolean): Source {
    let source: Source;
    try {
      source = this.currentOf(run, file, isFresh);
    } catch (error) {
      // A file that cannot be compiled is an input all the same.
      noteDiskRead('content', file);
      throw error;
    }
    const { inputs, style } = this.host;
    inputs?.modules.useSource(source, this.untransformed.get(source) ?? source.bytes);
    if (inputs && style.claims?.(file) && !style.notesInputs?.(file))
      noteUnobservable('needs a transformer or plugin of the project, whose inputs are not observed');
    return source;
  }

  private currentOf(run: FileRun, file: string, isFresh: boolean): Source {
    const known = this.known.get(file);
    // An earlier test file may have imported this one, which was then compiled as any other module is.
    const isTrusted = known && this.checked.has(known) && (file !== run.assignment.file || known.role === 'test');
    if (isTrusted && this.settled.has(known)) return known;
    this.override?.use(file);
    if (run.options.listsLoadedFiles && !isPackageFile(run, file)) run.journal.channel.send({ type: 'loaded', file });
    if (isTrusted && !isFresh) return known;
    const source = this.load(run, file, known);
    if (source === known) return known;
    this.known.set(file, source);
    this.onNew(source);
    return source;
  }

  readonly relocate = (file: string): string => this.override?.relocate?.(file) ?? file;

  /** What was last compiled from a file, if anything. */
  find(file: string): Source | undefined {
    return this.known.get(file);
  }

  forget(file: string): void {
    this.known.delete(file);
  }

  isSettled(file: string): boolean {
    return this.settled.has(this.known.get(file) as Source);
  }

  /** Has each file read again when it is next used, and compiled again if it or its settings have changed. */
  recheck(): void {
    this.checked = new WeakSet();
    this.settled = new WeakSet();
  }

  /** Stores what a file's run compiled, and lets go of the test file, which no other is likely to need. */
  finish({ assignment }: FileRun): void {
    const { unsaved } = this.host;
    if (unsaved.size > 0) {
      unpatched(() => {
        for (const source of unsaved) source.save();
      });
    }
    unsaved.clear();
    if (!this.override) this.forget(assignment.file);
  }
}
