import type { CompilerOptions } from '../../../../compiler/project/tsconfig.js';
import type { DialectOptions } from '../../../../compiler/transform/compile.js';

/** What a test may do to the exports of a lenient module. A spy redefines them. */
export type Freedom = 'assign' | 'redefine' | 'none';

/** Where another runner's modules mean something else than Node's. It applies inside packages only where that is said. */
export interface LoadingStyle {
  /**
   * The freedoms that compiling imports away gives: `__esModule` is honoured, imports of CommonJS are live and may be
   * missing, ES modules have `require` and its kin, and a namespace can be spied on.
   */
  isLenient?: boolean;
  /** Whether a package's file has those freedoms too, and is resolved as the project's files are. */
  treatsAsProject?(file: string): boolean;
  /** Without this, all exports can be assigned. `path` is a file's, or the name of a built-in module. */
  freedomOf?(path: string, isModule: boolean): Freedom;
  /** A package's script is CommonJS if it can be, whatever `type` its package.json has. */
  ignoresPackageType?: boolean;
  /** tsconfig.json has no say in where an import leads. */
  ignoresTsconfigPaths?: boolean;
  /** The default import of a CommonJS file is `module.exports`, even if that has `__esModule`. */
  ignoresEsModuleMark?: boolean;
  /** Whether a file fails to import a module that does not exist, even if that is mocked. */
  needsRealFiles?(importer: string): boolean;
  /**
   * Finds a module in the loader's place, for packages too: a file's path, or the name of a built-in or served module.
   * It throws if there is none, and gives nothing to leave the search to the loader. `paths` are `require.resolve`'s.
   */
  resolve?(specifier: string, importer: string, kind: 'import' | 'require', paths?: string[]): string | undefined;
  /** Stands around each `require` of a module that is not served, in packages too. `load` is the usual way. */
  require?(specifier: string, importer: string, load: (specifier: string) => unknown): unknown;
  /** Whether a file's `import()` is a deferred `require`, as Babel and `tsc` compile it for CommonJS. */
  importsAsRequire?(importer: string): boolean;
  /** Is shown each CommonJS module just before it runs. */
  prepareModule?(module: NodeJS.Module, require: NodeJS.Require): void;
  /** Imports are resolved as `require` would. */
  importsByRequire?: boolean;
  /** An import that awaits, or whose mock's factory does, holds back the imports after it. */
  importsInTurn?: boolean;
  /** The conditions of `exports` that hold for a file's imports, beyond Node's. */
  conditionsFor?(importer: string): string[];
  /** These win over those of tsconfig.json. */
  compilerOptions?: CompilerOptions;
  /** Whether a file gets the mocks of modules. Without this all do, packages too. */
  isMockedFor?(importer: string, kind: 'import' | 'require'): boolean;
  /** Another specifier, or a path, to look for in place of this one. Packages' imports are shown to it too. */
  redirect?(specifier: string, importer: string, kind: 'import' | 'require'): string | undefined;
  /** Whether `transform` makes code of a file, whatever its extension. */
  claims?(file: string): boolean;
  /** The text to compile in place of a claimed file's own. */
  transform?(file: string, text: string): string;
  /** Whether all that `transform` relies on for a file is told to `noteDiskRead` and its kin. */
  notesInputs?(file: string): boolean;
  /** Whether coverage's counters go into the file's own text, before `transform`. */
  instrumentsSource?(file: string): boolean;
  /** The mappings from what `transform` gave to the file's own text, if they are known. */
  mappingsOf?(file: string): string | undefined;
  /** Whether `compiling` has a say in a package's file too. */
  compilesPackage?(file: string): boolean;
  /** How to compile a file, given what its tsconfig.json says. */
  compiling?(file: string, own: CompilerOptions): DialectOptions & { compilerOptions: CompilerOptions };
  /** Whether a file, imported with this query, is an asset too. */
  isAsset?(file: string, suffix: string): boolean;
  /** What an import of a style sheet, an image or the like gives, if not what it usually does. */
  valueOfAsset?(file: string, suffix: string): unknown;
  /** Adds to a module's `import.meta`. */
  extendMeta?(meta: Record<string, unknown>, file: string): void;
}
