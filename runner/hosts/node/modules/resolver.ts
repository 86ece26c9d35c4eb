// Finds what a specifier refers to.

import { isBuiltin } from 'node:module';
import { dirname, extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { describeBrokenPackage } from '../../../../compiler/project/broken-package.js';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { isScript, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import {
  isPath,
  lookUpPackage,
  resolveInProject,
  resolveModule,
  resolvePackage,
  resolveWithoutTsconfig,
} from '../../../../compiler/project/resolve.js';
import { tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { describeUnbuiltPackage } from '../../../../compiler/project/unbuilt-package.js';
import type { FileRun } from '../../../engine/file-run.js';
import { unpatched } from '../../../engine/unpatched.js';
import { isAsset } from './assets.js';
import { isRecentPackage } from './file-age.js';
import type { LoadingStyle } from './style.js';
import {
  builtinName,
  codedError,
  createTarget,
  followsStyle,
  isOwnFile,
  isPackageFile,
  type Target,
} from './target.js';
import { canImportWasm } from './wasm.js';

/** The modules that the worker supplies itself. */
export interface Served {
  /** It throws for a module that must not be loaded. */
  has(specifier: string, isForPackage: boolean): boolean;
  get(specifier: string): object;
}

/** Wants to know of each search for a module. It runs `find`, and gives its result. */
export interface SearchObserver {
  search<Found>(specifier: string, importer: string, find: () => Found, pathOf: (found: Found) => string): Found;
}

type Find = (specifier: string) => string | undefined;

/** A specifier is a URL, though TypeScript and most people take it for a path. */
function findAsUrl(specifier: string, importer: string, find: Find): [file: string | undefined, suffix: string] {
  if (!/^(\.|\/|file:)/.test(specifier)) {
    const [, name, suffix = ''] = /^(.+?)([?#].*)$/.exec(specifier) ?? [];
    return [name && find(name), suffix];
  }
  try {
    const url = new URL(specifier, pathToFileURL(importer));
    return [find(fileURLToPath(url)), url.search + url.hash];
  } catch {
    return [undefined, ''];
  }
}

function notFound(specifier: string, from: string, cause: string | undefined): Error {
  if (cause?.includes('is not exported')) return codedError('ERR_PACKAGE_PATH_NOT_EXPORTED', cause);
  const broken = describeBrokenPackage(cause);
  if (broken) return codedError('ERR_INVALID_PACKAGE_CONFIG', `Cannot import '${specifier}': ${broken}`);
  const subject = /^(\.|\/|#|file:)/.test(specifier) ? 'module' : 'package';
  return codedError('ERR_MODULE_NOT_FOUND', `Cannot find ${subject} '${specifier}' imported from ${from}`);
}

function targetOfFile(specifier: string, file: string, suffix: string, usesInterop: boolean): Target {
  if (isAsset(file, suffix)) return createTarget('asset', file, suffix);
  if (file.endsWith('.wasm') && !canImportWasm()) return createTarget('url', pathToFileURL(file).href + suffix);
  if (!isScript(file) && !/^(|\.json|\.node|\.wasm)$/.test(extname(file))) {
    const message = `Cannot import '${specifier}': ${extname(file)} files are not code. Add ?raw to get the text.`;
    throw codedError('ERR_UNKNOWN_FILE_EXTENSION', message);
  }
  return createTarget('file', file, isOwnFile(file) ? '' : suffix, usesInterop);
}

function findFile(run: FileRun, style: LoadingStyle, specifier: string, importer: string, isDynamic: boolean): Target {
  const isPackage = !followsStyle(run, style, importer);
  const added = style.conditionsFor?.(importer);
  const resolveOwn = style.ignoresTsconfigPaths ? resolveWithoutTsconfig : resolveModule;
  const find: Find = (name) =>
    isPackage ? resolvePackage(name, dirname(importer), 'import', added) : resolveOwn(name, importer, 'import', added);
  const isCompiledAway = /\.(c?ts|tsx)$/.test(importer) && packageTypeOf(dirname(importer)) !== 'module';
  const usesInterop = isCompiledAway || (!!style.isLenient && !isPackage);
  const isUrl =
    specifier.startsWith('file:') ||
    (/^.+[?#]/.test(specifier) && (isPackage || !resolveInProject(specifier, importer)));
  // In these modes `tsc` leaves `import()` as it is, and in the others makes `require` of it too.
  const staysImport =
    isDynamic && isCompiledAway && /^(node|preserve)/.test(tsconfigOf(importer).compilerOptions.module ?? '');
  const prefersRequire = !isPackage && (style.importsByRequire ?? (isCompiledAway && !staysImport));
  const asRequired = prefersRequire && !isUrl ? resolveOwn(specifier, importer, 'require') : undefined;
  const asPath = isUrl ? undefined : (asRequired ?? find(specifier));
  const [file, suffix] = asPath ? [asPath, ''] : findAsUrl(specifier, importer, find);
  if (file && style.claims?.(file) && !suffix) return createTarget('file', file, '', usesInterop);
  if (file && style.isAsset?.(file, suffix)) return createTarget('asset', file, suffix);
  if (file) return targetOfFile(specifier, file, suffix, usesInterop);
  const { builtin, error } = lookUpPackage(specifier, dirname(importer), 'import');
  // `imports` may lead to one.
  if (builtin) return createTarget('builtin', builtin.resolved);
  const unbuilt = describeUnbuiltPackage(specifier, importer);
  if (unbuilt) throw codedError('ERR_MODULE_NOT_FOUND', `Cannot import '${specifier}': ${unbuilt}`);
  // Tests of other runners compare this message with Node's.
  throw notFound(specifier, style.isLenient ? importer : relativePath(run.options.root, importer), error);
}

const pathOfTarget = ({ path }: Target): string => path;

export class Resolver {
  /** The files of one folder mostly import the same things. */
  private readonly known = new Map<string, Target>();
  /** What `require` found for the files of installed packages, by importer and then by specifier. */
  readonly requiredByPackages = new Map<string, Map<string, string>>();

  constructor(
    readonly served: Served,
    private readonly style: LoadingStyle,
    private readonly relocate: (file: string) => string,
    readonly observer: SearchObserver | undefined,
  ) {}

  /** What an import refers to. A `fresh` or `dynamic` one is looked for again, since a test may have written it. */
  resolve(run: FileRun, given: string, importer: string, freshness?: 'fresh' | 'dynamic'): Target {
    const find = (): Target => this.lookUp(run, given, importer, freshness);
    return this.observer ? this.observer.search(given, importer, find, pathOfTarget) : find();
  }

  private lookUp(run: FileRun, given: string, importer: string, freshness: 'fresh' | 'dynamic' | undefined): Target {
    const isPackage = isPackageFile(run, importer);
    // The files of one folder may belong to several projects, each with its own aliases.
    const project = given.startsWith('.') || isPackage ? '' : tsconfigOf(importer).file;
    const specifier = this.style.redirect?.(given, importer, 'import') ?? given;
    const key = `${dirname(importer)}\0${extname(importer)}\0${project}\0${specifier}`;
    const known = freshness ? undefined : this.known.get(key);
    if (known) return known;
    const target = this.find(run, specifier, importer, freshness === 'dynamic');
    if (target.kind === 'file' || target.kind === 'asset') target.path = this.relocate(target.path);
    if (freshness !== 'dynamic' && !this.style.resolve) this.known.set(key, target);
    return target;
  }

  private find(run: FileRun, given: string, importer: string, isDynamic: boolean): Target {
    const { served, style } = this;
    const isPackage = isPackageFile(run, importer);
    const usesInterop = !!style.isLenient && followsStyle(run, style, importer);
    const chosen = served.has(given, isPackage) ? undefined : style.resolve?.(given, importer, 'import');
    const specifier = chosen ?? given;
    if (served.has(specifier, isPackage)) return createTarget('served', specifier);
    if (isBuiltin(specifier)) return createTarget('builtin', builtinName(specifier), '', usesInterop);
    if (chosen) return createTarget('file', chosen, '', usesInterop);
    if (specifier.startsWith('data:')) return createTarget('url', specifier);
    return unpatched(() => findFile(run, style, specifier, importer, isDynamic));
  }

  /** The file that `require` means, or nothing where Node is to find it. */
  resolveRequired(run: FileRun, specifier: string, importer: string): string | undefined {
    const isBare = !isPath(specifier);
    const isPackage = isPackageFile(run, importer);
    if (isPackage && !isBare) return undefined;
    return unpatched(() => {
      const isByNode = isPackage || (isBare && this.style.ignoresTsconfigPaths);
      if (!isByNode && isTypeScript(importer)) return resolveModule(specifier, importer, 'require');
      const inProject = isByNode ? undefined : resolveInProject(specifier, importer);
      if (inProject || !isBare || !isRecentPackage(specifier, importer)) return inProject;
      return resolvePackage(specifier, dirname(importer), 'require');
    });
  }
}
