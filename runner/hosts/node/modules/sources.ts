import { decodeText } from '../../../../compiler/project/read-text.js';
import type { FileRun } from '../../../engine/file-run.js';
import { offTheClock } from '../../../engine/step.js';
import { unpatched } from '../../../engine/unpatched.js';
import { readFileSync, statSync } from '../../../platform/originals.js';
import { type Role, Source, type SourceHost } from './source.js';
import { isPackageFile } from './target.js';

const START = Date.now() - process.uptime() * 1000;

function roleOf(run: FileRun, file: string): Role {
  if (isPackageFile(run, file)) return 'package';
  return run.userCode.isTestCode(run.userCode.nameOf(file) ?? file) ? 'test' : 'project';
}

/** For files that are run again and again: says what is loaded in their place, and forgets them in its own time. */
export interface SourceOverride {
  /** Is asked for every file that is read, and may give other contents for it. */
  standInFor(file: string): Buffer | undefined;
  /** Is told of each use of a file that is no installed package's. */
  use(file: string): void;
}

/** The files that a worker has compiled. */
export class Sources {
  keeper: SourceOverride | undefined;
  private readonly known = new Map<string, Source>();
  /** Those of packages that were installed before the worker began, which are taken never to change. */
  private readonly settled = new WeakSet<Source>();

  /** `onNew` sees each source before its code runs. */
  constructor(
    private readonly workshop: SourceHost,
    private readonly onNew: (source: Source) => void,
  ) {}

  /** Reads a file, and gives `known` if that is what it was compiled from. */
  private load(run: FileRun, file: string, known: Source | undefined): Source {
    const read = (): Buffer => this.keeper?.standInFor(file) ?? readFileSync(file);
    const { style } = this.workshop;
    const transform = (bytes: Buffer): Buffer => Buffer.from(style.transform?.(file, decodeText(bytes)) ?? bytes);
    const transformed = style.claims?.(file) ? offTheClock(run, () => transform(unpatched(read))) : undefined;
    return unpatched(() => {
      const bytes = transformed ?? read();
      if (known?.bytes.equals(bytes)) return known;
      const made = new Source(this.workshop, file, bytes, roleOf(run, file));
      if (made.role === 'package' && statSync(file).ctimeMs < START) this.settled.add(made);
      return made;
    });
  }

  /** A file as it is compiled for this run. With `isFresh` it is read again, since a test may have written it. */
  get(run: FileRun, file: string, isFresh: boolean): Source {
    let known = this.known.get(file);
    if (file === run.assignment.file && known?.role !== 'test') known = undefined;
    if (known && this.settled.has(known)) return known;
    this.keeper?.use(file);
    if (run.options.isWatching && !isPackageFile(run, file)) run.journal.channel.send({ type: 'loaded', file });
    if (known && !isFresh) return known;
    const source = this.load(run, file, known);
    if (source === known) return known;
    this.known.set(file, source);
    this.onNew(source);
    return source;
  }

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

  /** Forgets all but those files of installed packages that `keeps` accepts. */
  keepPackages(keeps: (file: string) => boolean): void {
    for (const [file, source] of this.known) if (!this.settled.has(source) || !keeps(file)) this.known.delete(file);
  }

  /** Stores what a file's run compiled, and lets go of the test file, which no other is likely to need. */
  finish({ assignment }: FileRun): void {
    const { unsaved } = this.workshop;
    if (unsaved.size > 0) {
      unpatched(() => {
        for (const source of unsaved) source.save();
      });
    }
    unsaved.clear();
    if (!this.keeper) this.forget(assignment.file);
  }
}
