import type { FileRun } from '../../../engine/file-run.js';
import { SafeSet } from '../../../engine/unpatched.js';
import type { Instance } from './instance.js';
import { type ModuleMock, ModuleMocks } from './module-mocks.js';
import type { Resolver } from './resolver.js';
import type { Sharing } from './sharing.js';
import type { Sources } from './sources.js';
import type { LoadingStyle } from './style.js';
import { createTarget, type Target } from './target.js';

/** What a worker keeps for all its files. */
export interface LoaderCaches {
  readonly sources: Sources;
  readonly resolver: Resolver;
  readonly style: LoadingStyle;
  readonly sharing: Sharing | undefined;
}

/** The modules that have been evaluated for one file. */
export class Registry {
  readonly instances = new Map<string, Instance>();
  /** `require.cache`. */
  readonly required: Record<string, NodeJS.Module | undefined> = Object.create(null);
  /** What the factories of mocks have made. */
  readonly made = new Map<ModuleMock, unknown>();
  /** The modules whose evaluation is being started, outermost first. */
  readonly stack: Instance[] = [];
  /** The calls of `import()` that have not settled. */
  readonly pendingImports = new SafeSet<Promise<unknown>>();
  /** How many modules have had to wait for a top-level await. */
  asyncCount = 0;

  constructor(
    readonly caches: LoaderCaches,
    public run: FileRun,
    readonly mocks = new ModuleMocks(),
  ) {}

  /** What an import refers to. See `Resolver.resolve` for `freshness`. */
  resolve(specifier: string, importer: string, freshness?: 'fresh' | 'dynamic'): Target {
    const imagined = this.mocks.virtualPathOf(specifier, importer);
    const path = imagined && !this.caches.style.needsRealFiles?.(importer) && imagined;
    const target = path
      ? createTarget('file', path, '', !!this.caches.style.importsByRequire)
      : this.caches.resolver.resolve(this.run, specifier, importer, freshness);
    this.caches.sharing?.noteImport(importer, target.path);
    return target;
  }

  /** What replaces a mocked module: the same value for every importer, or a promise of it. */
  mockValueOf(mock: ModuleMock): unknown {
    if (this.made.has(mock)) return this.made.get(mock);
    const value = mock.make();
    this.made.set(mock, value);
    // Once it is there, `require` can have it too.
    if (value instanceof Promise) value.then((settled) => this.made.set(mock, settled)).catch(() => undefined);
    return value;
  }
}
