import { createRequire } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import { createNearest } from './nearest.js';
import { ConfigurationError, readJson } from './read-json.js';
import { isFile } from './read-text.js';

const EMIT_OPTIONS = [
  'target',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'experimentalDecorators',
  'emitDecoratorMetadata',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
] as const;

/** The options that change the code which is compiled. */
export interface CompilerOptions {
  target?: string;
  jsx?: string;
  jsxFactory?: string;
  jsxFragmentFactory?: string;
  jsxImportSource?: string;
  experimentalDecorators?: boolean;
  emitDecoratorMetadata?: boolean;
  useDefineForClassFields?: boolean;
  verbatimModuleSyntax?: boolean;
}

/** A tsconfig.json with all that it extends. Folders are absolute. */
export interface Tsconfig {
  compilerOptions: CompilerOptions;
  baseUrl?: string;
  paths?: Record<string, string[]>;
  /** The folder of the file that set `paths`. */
  pathsFolder?: string;
}

function locate(specifier: string, from: string): string {
  const isPath = specifier.startsWith('.') || isAbsolute(specifier);
  for (const candidate of [specifier, `${specifier}.json`, `${specifier}/tsconfig.json`]) {
    try {
      const file = isPath ? resolve(dirname(from), candidate) : createRequire(from).resolve(candidate);
      if (isFile(file) && (isPath || file.endsWith('.json'))) return file;
    } catch {
      // The next spelling may exist.
    }
  }
  throw new ConfigurationError(`${from} extends "${specifier}", which cannot be found`);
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
  const own: Tsconfig = {
    compilerOptions: Object.fromEntries(
      EMIT_OPTIONS.flatMap((key) => (options[key] == null ? [] : [[key, options[key]]])),
    ),
  };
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

/** A file that only lists references beside it, as Vite's templates have, stands for those, the first foremost. */
function readWithReferences(file: string): Tsconfig {
  const { files, include, references } = readJson(file, true);
  const isSolution = Array.isArray(files) && files.length === 0 && !include && Array.isArray(references);
  const siblings = (isSolution ? (references as { path: string }[]) : [])
    .map(({ path }) => resolve(dirname(file), path))
    .filter((path) => isFile(path) && dirname(path) === dirname(file));
  return [file, ...siblings.reverse()].map((path) => read(path)).reduce(merge);
}

/** The nearest tsconfig.json at or above a folder. */
export const nearestTsconfig: (folder: string) => Tsconfig | undefined = createNearest(
  'tsconfig.json',
  readWithReferences,
);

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
