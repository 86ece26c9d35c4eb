// `--share`: the packages that stay from file to file, with all that they load.
import { loadPicomatch } from '../../../../compiler/lazy.js';
import type { Change } from '../isolation/change.js';
import type { Guard } from '../isolation/guard.js';
import type { Instance } from './instance.js';

interface Modules {
  instances: Map<string, Instance>;
  required: Record<string, NodeJS.Module | undefined>;
}

/** A load of a package from outside any: the files that it evaluated, and what those did to the process. */
interface Load {
  files: string[];
  changes: Change[];
}

function packageNameOf(file: string): string | undefined {
  return /.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(file)?.[1]?.replace('\\', '/');
}

export class Sharing {
  private readonly isNamed: (name: string) => boolean;
  /** The files that each file of a package has loaded. */
  private readonly loadedBy = new Map<string, Set<string>>();
  private readonly kept = new Set<string>();
  private loads: Load[] = [];
  private current: Load | undefined;

  constructor(
    patterns: string[],
    private readonly guard: Guard,
  ) {
    this.isNamed = loadPicomatch()(patterns, { bash: true });
  }

  /** Whether a file is known to outlive the test file. */
  has(file: string): boolean {
    const name = packageNameOf(file);
    return this.kept.has(file) || (!!name && this.isNamed(name));
  }

  noteImport(importer: string, file: string): void {
    if (packageNameOf(importer) && packageNameOf(file)) {
      this.loadedBy.set(importer, (this.loadedBy.get(importer) ?? new Set<string>()).add(file));
    }
  }

  /** Evaluates a file. If it turns out to be shared, so is what it did to the process, since it will not run again. */
  evaluate<Result>(file: string, work: () => Result): Result {
    if (!packageNameOf(file)) return work();
    const outer = this.current;
    outer?.files.push(file);
    // Comparing the process takes time, so it is done only where a package is entered that may matter.
    if (outer && (!this.has(file) || this.has(outer.files[0] as string))) return work();
    const load: Load = { files: [file], changes: [] };
    if (outer) outer.files.pop();
    this.current = load;
    this.loads.push(load);
    try {
      return this.guard.record(work, (changes) => Object.assign(load, { changes }));
    } finally {
      this.current = outer;
    }
  }

  /** Decides which files stay loaded, with their side effects. Call after a test file, before globals are restored. */
  settle(): void {
    for (const { files } of this.loads) for (const file of files) if (this.has(file)) this.kept.add(file);
    for (const file of this.kept) for (const loaded of this.loadedBy.get(file) ?? []) this.kept.add(loaded);
    for (const { files, changes } of this.loads.splice(0)) {
      if (files.some((file) => this.kept.has(file))) for (const change of changes) change.keep();
    }
  }

  /** Has the shared packages evaluated again if one of their files is not current. */
  dropUnless(isCurrent: (file: string) => boolean): void {
    if (![...this.kept].every(isCurrent)) this.kept.clear();
  }

  /** Gives the next file the modules that stay. */
  carryOver(from: Modules, to: Modules): void {
    for (const [key, instance] of from.instances) {
      if (this.kept.has(instance.target.path) && instance.state === 'evaluated' && !instance.failure)
        to.instances.set(key, instance);
    }
    for (const file of this.kept) if (from.required[file]) to.required[file] = from.required[file];
  }
}
