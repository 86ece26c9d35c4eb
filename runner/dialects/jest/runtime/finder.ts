// How one test file finds and loads real modules. What it may leave to the whole project is made once for a worker.
import type { FileRun } from '../../../engine/index.js';
import { SafeWeakMap } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import type { JestOptions } from '../options.js';
import { Compiler } from './compiler.js';
import { optionsOf } from './library.js';
import { Resolver } from './resolver.js';

const projects = new SafeWeakMap<JestOptions, { resolver: Resolver; compiler: Compiler }>();

export function projectOf(options: JestOptions, cacheFolder: string | undefined) {
  const project = projects.get(options) ?? {
    resolver: new Resolver(options),
    compiler: new Compiler(options, cacheFolder),
  };
  projects.set(options, project);
  return project;
}

export class Finder {
  /** The file is judged as Jest would judge it. One of our own dialect also has our freedoms in loading. */
  readonly isStrict: boolean;
  /** Until then modules are loaded for the environment, which Jest does outside the tests' registry. */
  hasEnvironment = false;
  private conditions: Record<'require' | 'import', string[] | undefined> = { require: undefined, import: undefined };
  private readonly resolver: Resolver;
  private readonly compiler: Compiler;

  constructor(run: FileRun) {
    ({ resolver: this.resolver, compiler: this.compiler } = projectOf(optionsOf(run), run.options.cacheFolder));
    this.isStrict = run.assignment.dialect !== 'none';
  }

  /** Takes the environment's conditions for the `exports` of packages. */
  setEnvironment(conditions: string[]): void {
    this.conditions = { require: ['require', 'default', ...conditions], import: ['import', 'default', ...conditions] };
    this.hasEnvironment = true;
  }

  manualMockOf(name: string): string | undefined {
    return this.resolver.manualMockOf(name);
  }

  isModule(file: string): boolean {
    return this.compiler.isModule(file);
  }

  /** Throws if there is no such module. For a file of our own dialect it then gives the name back, for the loader. */
  resolve(name: string, importer: string, kind: 'require' | 'import' = 'require', paths?: string[]): string {
    const { resolver } = this;
    const conditions = this.conditions[kind];
    const found = paths
      ? resolver.resolveFrom(name, importer, conditions, paths)
      : (resolver.tryResolve(name, importer, conditions) ?? resolver.manualMockOf(name));
    if (found !== undefined || !this.isStrict) return found ?? name;
    throw resolver.notFound(name, importer);
  }

  /** Loads a file, unless it has syntax that Jest would not have compiled away. */
  load(file: string, load: (file: string) => unknown): unknown {
    if (!this.isStrict || !this.hasEnvironment) return load(file);
    this.compiler.checkBeforeLoading(file);
    const exports = load(file);
    this.compiler.checkAfterLoading(file, exports);
    return exports;
  }
}

export const finderOf: (run: FileRun) => Finder = perFile((run) => new Finder(run));
