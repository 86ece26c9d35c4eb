import { createRequire } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import { describeBrokenPackage } from './broken-package.js';
import { createResolver } from './native-resolver.js';
import { createNearest } from './nearest.js';
import { ConfigurationError, readJson } from './read-json.js';
import { isFile } from './read-text.js';

const WORDS = ['target', 'module', 'jsx'] as const;
const NAMES = ['jsxFactory', 'jsxFragmentFactory', 'jsxImportSource'] as const;
const SWITCHES = [
  'experimentalDecorators',
  'emitDecoratorMetadata',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
  'strict',
  'strictNullChecks',
] as const;

/** The options that change how code runs. Those that take a fixed word, in any case, have it in lower case. */
export type CompilerOptions = Partial<
  Record<(typeof WORDS | typeof NAMES)[number], string> & Record<(typeof SWITCHES)[number], boolean>
>;

/** A tsconfig.json with all that it extends. Folders are absolute. */
export interface Tsconfig {
  compilerOptions: CompilerOptions;
  baseUrl?: string;
  paths?: Record<string, string[]>;
  /** The folder of the file that set `paths`. */
  pathsFolder?: string;
}

function resolveFrom(from: string, specifier: string): string | undefined {
  try {
    // With `paths`, the hooks on `require` stand aside. They would ask for the tsconfig that is being read.
    return createRequire(from).resolve(specifier, { paths: [dirname(from)] });
  } catch {
    return undefined;
  }
}

/** The file that a package names as its `tsconfig`. */
function namedByPackage(from: string, name: string): string | undefined {
  const manifest = resolveFrom(from, `${name}/package.json`);
  const named = manifest && readJson(manifest).tsconfig;
  return manifest && typeof named === 'string' ? resolve(dirname(manifest), named) : undefined;
}

function locate(specifier: string, from: string): string {
  const spellings = [specifier, `${specifier}.json`, `${specifier}/tsconfig.json`];
  const candidates =
    specifier.startsWith('.') || isAbsolute(specifier)
      ? spellings.map((path) => resolve(dirname(from), path))
      : [namedByPackage(from, specifier), ...spellings.map((name) => resolveFrom(from, name))].filter((file) =>
          file?.endsWith('.json'),
        );
  const found = candidates.find((file) => file && isFile(file));
  if (found) return found;
  const broken = describeBrokenPackage(createResolver({}).sync(dirname(from), specifier).error);
  throw new ConfigurationError(broken ?? `${from} extends "${specifier}", which cannot be found`);
}

/** An option that is null is unset, whatever is inherited. */
function compilerOptionsIn(options: Record<string, unknown>): CompilerOptions {
  const entries = [...WORDS, ...NAMES, ...SWITCHES]
    .filter((key) => key in options)
    .map((key) => {
      const value = options[key] ?? undefined;
      return [key, typeof value === 'string' && WORDS.some((word) => word === key) ? value.toLowerCase() : value];
    });
  return Object.fromEntries(entries);
}

function merge(base: Tsconfig, over: Tsconfig): Tsconfig {
  return { ...base, ...over, compilerOptions: { ...base.compilerOptions, ...over.compilerOptions } };
}

function read(file: string, chain: string[] = []): Tsconfig {
  if (chain.includes(file)) throw new ConfigurationError(`${file} extends itself`);
  const contents = readJson(file, true);
  const options = (contents.compilerOptions ?? {}) as Record<string, unknown>;
  const folder = dirname(file);
  const expand = (path: string): string => path.replace(/^\$\{configDir\}/, () => dirname(chain[0] ?? file));
  const own: Tsconfig = { compilerOptions: compilerOptionsIn(options) };
  if (typeof options.baseUrl === 'string') own.baseUrl = resolve(folder, expand(options.baseUrl));
  if (options.paths) {
    own.paths = Object.fromEntries(
      Object.entries(options.paths).map(([key, targets]) => [key, [targets].flat().map(expand)]),
    );
    own.pathsFolder = folder;
  }
  const bases = [contents.extends ?? []].flat().map((specifier) => locate(String(specifier), file));
  return [...bases.map((base) => read(base, [...chain, file])), own].reduce(merge);
}

/** Makes the lookup for the files below one tsconfig.json. */
function readLookup(path: string): (file: string) => Tsconfig {
  const own = read(path);
  const { files, include = [], references } = readJson(path, true);
  const isEmpty = (list: unknown): boolean => Array.isArray(list) && list.length === 0;
  if (!isEmpty(files) || !isEmpty(include) || !Array.isArray(references)) return () => own;

  // It only lists other projects, as in Vite's templates. A file that none of them includes, as tests often are not,
  // gets the options of those beside it, the first foremost.
  const siblings = references
    .map((reference: { path: string }) => resolve(dirname(path), reference.path))
    .filter((other) => isFile(other) && dirname(other) === dirname(path));
  const shared = [own, ...siblings.reverse().map((other) => read(other))].reduce(merge);
  const finder = createResolver({ tsconfig: 'auto' });
  const projects = new Map([[path, shared]]);
  const projectOf = (file: string): string => {
    try {
      return finder.findTsconfigSync(file)?.tsconfigFilePaths[0] ?? path;
    } catch {
      // It cannot read all that `readJson` can.
      return path;
    }
  };
  return (file) => {
    const project = projectOf(file);
    if (!projects.has(project)) {
      const listed = merge(own, read(project));
      projects.set(project, listed.paths ? listed : { ...shared, ...listed });
    }
    return projects.get(project) as Tsconfig;
  };
}

const nearestLookup = createNearest('tsconfig.json', readLookup);

/** What the nearest tsconfig.json says for a file. */
export function tsconfigOf(file: string): Tsconfig {
  return nearestLookup(dirname(file))?.(file) ?? { compilerOptions: {} };
}

/** The paths that `paths` and `baseUrl` offer for a specifier, best first. */
export function aliasesOf(specifier: string, { paths = {}, baseUrl, pathsFolder }: Tsconfig): string[] {
  const [best] = Object.keys(paths)
    .flatMap((pattern) => {
      const [before = '', after] = pattern.split('*');
      if (after === undefined) return pattern === specifier ? [{ pattern, rank: Infinity, middle: '' }] : [];
      const fits = specifier.length >= pattern.length - 1 && specifier.startsWith(before) && specifier.endsWith(after);
      return fits
        ? [{ pattern, rank: before.length, middle: specifier.slice(before.length, specifier.length - after.length) }]
        : [];
    })
    .sort((left, right) => right.rank - left.rank);
  const targets = best ? (paths[best.pattern] ?? []).map((target) => target.replace('*', () => best.middle)) : [];
  return [
    ...targets.map((target) => resolve(baseUrl ?? pathsFolder ?? '', target)),
    ...(baseUrl ? [resolve(baseUrl, specifier)] : []),
  ];
}
