// How one test file finds and loads real modules.
import { type FileRun, SafeWeakMap } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';
import type { JestOptions } from '../options.js';
import { Compiler } from './compiler.js';
import { optionsOf } from './library.js';
import { Resolver } from './resolver.js';
import { SyntaxChecker } from './syntax.js';

const { getOwnPropertyDescriptor } = Reflect;

interface Project {
  resolver: Resolver;
  compiler: Compiler;
  syntax: SyntaxChecker;
}

const projects = new SafeWeakMap<JestOptions, Project>();

/** What all the files of a project share. */
export function projectOf(options: JestOptions, cacheFolder: string | undefined): Project {
  if (!projects.has(options)) {
    const compiler = new Compiler(options, cacheFolder);
    projects.set(options, { resolver: new Resolver(options), compiler, syntax: new SyntaxChecker(options, compiler) });
  }
  return projects.get(options) as Project;
}

export class Finder {
  /** The file is judged as Jest would judge it. One of our own dialect also has our freedoms in loading. */
  readonly isStrict: boolean;
  /** Until then modules are loaded for the environment, which Jest does outside the tests' registry. */
  hasEnvironment = false;
  private conditions: Record<'require' | 'import', string[] | undefined> = { require: undefined, import: undefined };
  private readonly project: Project;

  constructor(run: FileRun) {
    this.project = projectOf(optionsOf(run), run.options.cacheFolder);
    this.isStrict = run.assignment.dialect !== 'none';
  }

  /** Takes the environment's conditions for the `exports` of packages. */
  setEnvironment(conditions: string[]): void {
    this.conditions = { require: ['require', 'default', ...conditions], import: ['import', 'default', ...conditions] };
    this.hasEnvironment = true;
  }

  manualMockOf(name: string): string | undefined {
    return this.project.resolver.manualMockOf(name);
  }

  isModule(file: string): boolean {
    return this.project.compiler.isModule(file);
  }

  /** Throws if there is no such module. For a file of our own dialect it then gives the name back, for the loader. */
  resolve(name: string, importer: string, kind: 'require' | 'import' = 'require', paths?: string[]): string {
    const { resolver } = this.project;
    const conditions = this.conditions[kind];
    const found = paths
      ? resolver.resolveFrom(name, importer, conditions, paths)
      : (resolver.tryResolve(name, importer, conditions) ?? resolver.manualMockOf(name));
    if (found !== undefined || !this.isStrict) return found ?? name;
    throw resolver.notFound(name, importer);
  }

  /** Loads a file, unless it has syntax that Jest would not have compiled away. */
  load(file: string, load: (file: string) => unknown): unknown {
    this.syntax?.checkBeforeLoading(file, true);
    const exports = load(file);
    const isNamespace = typeof exports === 'object' && exports && getOwnPropertyDescriptor(exports, Symbol.toStringTag);
    if (isNamespace) this.syntax?.checkAfterLoading(file);
    return exports;
  }

  /** Present where Jest's limits on syntax hold. */
  get syntax(): SyntaxChecker | undefined {
    return this.isStrict && this.hasEnvironment ? this.project.syntax : undefined;
  }
}

export const finderOf: (run: FileRun) => Finder = perFile((run) => new Finder(run));
