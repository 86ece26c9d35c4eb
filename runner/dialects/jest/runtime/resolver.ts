// Where a module's name leads in Jest (jest-resolve/src/resolver.ts).
import { isBuiltin } from 'node:module';
import { delimiter, dirname, join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { splitSpecifier } from '../../../../compiler/project/package-targets.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import { noteSearch, noteUnobservable } from '../../../../compiler/project/read-text.js';
import { SafeMap, SafeSet, unpatched, unsupportedError } from '../../../engine/index.js';
import { createFinder, type FindModule } from '../find-module.js';
import type { JestOptions } from '../options.js';

/** Our own copies of Jest's packages are served under this prefix. */
export const OWN_PREFIX = 'everycheck:';
/** Jest brings these along, so suites import them without depending on them. */
const BROUGHT_ALONG = /^(expect|jest-mock|pretty-format)$/;
/** The real ones would make a realm of their own. */
const ENVIRONMENTS = /^jest-environment-(node|jsdom)$|^@jest\/environment-(jsdom)-abstract$/;

const { hasOwn } = Object;
const named = (files: Record<string, string>, name: string): string | undefined =>
  hasOwn(files, name) ? files[name] : undefined;

export class Resolver {
  private readonly find: FindModule;
  private readonly mappings: [RegExp, string[]][];
  private readonly extensions: string[];
  private readonly paths: string[];
  private readonly moduleFolders: string[];
  /** Each answer, with the names that were looked for on the way to it. */
  private readonly known = new SafeMap<string, { found: string | undefined; tried: string[] }>();
  private tried: string[] = [];
  /** What has been given as an answer. The loader asks again with that, and it must not be mapped twice. */
  private readonly answers = new SafeSet<string>();

  constructor(private readonly options: JestOptions) {
    const { resolver, moduleNameMapper, moduleFileExtensions, modulePaths, haste } = options.projectConfig;
    const platforms = [haste.defaultPlatform, haste.platforms?.includes('native') && 'native'].filter(Boolean);
    this.find = createFinder(options.version, resolver);
    this.mappings = moduleNameMapper.map(([pattern, targets]) => [new RegExp(pattern), [targets].flat()]);
    this.extensions = [...platforms.map((platform) => `.${platform}`), ''].flatMap((start) =>
      moduleFileExtensions.map((extension) => `${start}.${extension}`),
    );
    const nodePaths = (process.env.NODE_PATH ?? '').split(delimiter).filter(Boolean);
    this.paths = [...nodePaths.map((path) => resolve(path)), ...modulePaths];
    this.moduleFolders = [...options.projectConfig.moduleDirectories, ...this.paths];
  }

  /** The file in a `__mocks__` folder that has this very name. */
  manualMockOf(name: string): string | undefined {
    const { mocks } = this.options.haste;
    return named(mocks, name) ?? named(mocks, `${name}/index`);
  }

  private search(name: string, basedir: string, conditions: string[] | undefined, paths = this.paths) {
    const { haste, projectConfig } = this.options;
    const { rootDir, moduleDirectories: moduleDirectory } = projectConfig;
    const search = { basedir, conditions, extensions: this.extensions, moduleDirectory, paths, rootDir };
    this.tried.push(name);
    return named(haste.modules, name) ?? this.find(name, search);
  }

  private mapped(name: string, folder: string, conditions: string[] | undefined): string | undefined {
    for (const [pattern, targets] of this.mappings) {
      const match = pattern.exec(name);
      if (!match) continue;
      const names = targets.map((target) => target.replace(/\$(\d+)/g, (_, group) => match[group] ?? ''));
      for (const candidate of names) {
        const file = this.search(candidate, folder, conditions);
        if (file) return file;
      }
      throw new Error(
        `Could not locate module ${name} mapped as: ${names.join(', ')}. See moduleNameMapper's ${pattern}`,
      );
    }
    return undefined;
  }

  private lookUp(name: string, folder: string, conditions: string[] | undefined): string | undefined {
    // Its functions would act on a run that does not exist.
    if (/^jest-circus(\/|$)/.test(name)) throw unsupportedError(`Importing ${name}`);
    const environment = ENVIRONMENTS.exec(name)?.slice(1).find(Boolean);
    if (environment) return `${OWN_PREFIX}environment-${environment}`;
    const found =
      this.mapped(name, folder, conditions) ?? (isBuiltin(name) ? name : this.search(name, folder, conditions));
    // Jest 30 gives tests the `expect` that it uses itself.
    const isShared =
      name === 'expect' && found && /^30\./.test(String(nearestPackage(dirname(found))?.contents.version));
    if (found && !isShared) return found;
    if (BROUGHT_ALONG.test(name)) return OWN_PREFIX + name;
    const [own, subpath] = splitSpecifier(name);
    const hastePackage = named(this.options.haste.packages, own);
    return hastePackage && this.search(join(hastePackage, subpath), folder, conditions);
  }

  /** For `--incremental`. A test may have stubbed the iterator of arrays. */
  private noteSearches(names: string[], folder: string): void {
    if (this.options.projectConfig.resolver)
      noteUnobservable("has Jest's resolver option, whose search is not observed");
    for (let index = 0; index < names.length; index++) noteSearch(names[index] as string, folder, this.moduleFolders);
  }

  private lookUpNoting(name: string, folder: string, conditions: string[] | undefined) {
    const tried: string[] = [];
    this.tried = tried;
    try {
      return { found: this.lookUp(name, folder, conditions), tried };
    } catch (error) {
      // A test may catch this.
      this.noteSearches(tried, folder);
      throw error;
    }
  }

  /** A file, or the name of a built-in or served module. Nothing if there is none. */
  tryResolve(name: string, importer: string, conditions: string[] | undefined): string | undefined {
    if (this.answers.has(name)) return name;
    const folder = dirname(importer);
    const key = `${folder}\0${name}\0${conditions}`;
    const { found, tried } = this.known.get(key) ?? unpatched(() => this.lookUpNoting(name, folder, conditions));
    this.noteSearches(tried, folder);
    if (found === undefined) return undefined;
    if (!this.known.has(key)) this.known.set(key, { found, tried });
    if (!isBuiltin(found)) this.answers.add(found);
    return found;
  }

  /** For `require.resolve` with its option `paths`. */
  resolveFrom(name: string, importer: string, conditions: string[] | undefined, paths: string[]): string | undefined {
    return unpatched(() => {
      const folders = paths.map((path) => resolve(importer, '..', path));
      this.tried = [];
      for (const folder of folders) this.noteSearches([name, `./${name}`], folder);
      return folders.map((folder) => this.search(name, folder, conditions, [folder])).find(Boolean);
    });
  }

  notFound(name: string, importer: string): Error {
    const from = unpatched(() => relativePath(this.options.projectConfig.rootDir, importer));
    return Object.assign(new Error(`Cannot find module '${name}' from '${from}'`), { code: 'MODULE_NOT_FOUND' });
  }
}
