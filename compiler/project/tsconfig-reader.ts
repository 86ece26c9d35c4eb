// Reads one tsconfig.json with all that it extends, as `tsc --showConfig` does.
import { dirname, resolve } from 'node:path';
import { ConfigurationError, readJson } from './read-json.js';
import { locateBase } from './tsconfig-extends.js';

const WORDS = ['target', 'module', 'jsx'] as const;
const NAMES = ['jsxFactory', 'jsxFragmentFactory', 'jsxImportSource'] as const;
const SWITCHES = [
  'experimentalDecorators',
  'emitDecoratorMetadata',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
  'esModuleInterop',
  'isolatedModules',
  'strict',
  'strictNullChecks',
] as const;

/** The options that change how code runs. Those that take a fixed word, in any case, have it in lower case. */
export type CompilerOptions = Partial<
  Record<(typeof WORDS | typeof NAMES)[number], string> & Record<(typeof SWITCHES)[number], boolean>
> & {
  /** Not one of `tsc`'s: Babel defines the fields that have a value, and drops the others. */
  dropsUninitializedFields?: boolean;
  /** No option of `tsc`. Vite 8 does not compile decorators, unless they are the experimental ones. */
  keepsStandardDecorators?: boolean;
};

/** A tsconfig.json with all that it extends. Paths are absolute, but for the targets of `paths`. */
export interface Tsconfig {
  /** The project's own file. Files that share it resolve alike. */
  file?: string;
  compilerOptions: CompilerOptions;
  baseUrl?: string;
  outDir?: string;
  rootDir?: string;
  paths?: Record<string, string[]>;
  /** The folder of the file that set `paths`. */
  pathsFolder?: string;
  customConditions?: string[];
  files?: string[];
  include?: string[];
  exclude?: string[];
  /** The tsconfig files of the projects that it refers to. */
  references?: string[];
}

/** An option that is null is unset, whatever is inherited. */
export function compilerOptionsIn(options: Record<string, unknown>): CompilerOptions {
  const entries = [...WORDS, ...NAMES, ...SWITCHES]
    .filter((key) => key in options)
    .map((key) => {
      const value = options[key] ?? undefined;
      return [key, typeof value === 'string' && WORDS.some((word) => word === key) ? value.toLowerCase() : value];
    });
  return Object.fromEntries(entries);
}

function stringsIn(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === 'string');
}

/** The settings of `over`, and those of `base` that it leaves alone. */
export function merge(base: Tsconfig, over: Tsconfig): Tsconfig {
  return { ...base, ...over, compilerOptions: { ...base.compilerOptions, ...over.compilerOptions } };
}

/** Reads a project. `chain` holds the files that extend this one, outermost first. */
export function readTsconfig(file: string, chain: string[] = []): Tsconfig {
  if (chain.includes(file)) throw new ConfigurationError(`${file} extends itself`);
  const contents = readJson(file, true);
  const options: Record<string, unknown> = Object(contents.compilerOptions);
  const expand = (path: string): string =>
    path.replaceAll('\\', '/').replace(/^\$\{configDir\}/, () => dirname(chain[0] ?? file));
  const pathsIn = (value: unknown): string[] => stringsIn(value).map((path) => resolve(dirname(file), expand(path)));

  // References are the one key that is not inherited.
  const references = pathsIn([contents.references].flat().map((reference) => Object(reference).path)).map((path) =>
    path.endsWith('.json') ? path : resolve(path, 'tsconfig.json'),
  );
  const own: Tsconfig = { file, compilerOptions: compilerOptionsIn(options), references };
  for (const key of ['baseUrl', 'outDir', 'rootDir'] as const) if (key in options) own[key] = pathsIn(options[key])[0];
  for (const key of ['files', 'include', 'exclude'] as const)
    if (key in contents) own[key] = contents[key] ? pathsIn(contents[key]) : undefined;
  if ('customConditions' in options) own.customConditions = stringsIn(options.customConditions);
  if ('paths' in options) {
    const entries = Object.entries(options.paths ?? {});
    own.paths = Object.fromEntries(entries.map(([key, targets]) => [key, stringsIn(targets).map(expand)]));
    own.pathsFolder = dirname(file);
  }
  const bases = stringsIn(contents.extends).map((base) => readTsconfig(locateBase(base, file), [...chain, file]));
  return [...bases, own].reduce(merge);
}
