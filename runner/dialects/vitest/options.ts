// What the reader of a Vitest project tells the workers and the set-up processes. All of it is plain JSON.

/** A text, or a regular expression as plain data. */
export type Pattern = string | { source: string; flags: string };

export type Retry = number | { count?: number; delay?: number; condition?: unknown };

/** A tag's name, and the options that a test with that tag gets. */
export interface Tag extends Record<string, unknown> {
  name: string;
  priority?: number;
}

/** The part of the configuration that tests go by, under Vitest's own names. `vi.setConfig` can change it. */
export interface RuntimeConfig {
  testTimeout?: number;
  hookTimeout?: number;
  retry?: Retry;
  repeats?: number;
  testNamePattern?: string | RegExp;
  tags?: Tag[];
  tagsFilter?: string[];
  strictTags?: boolean;
  clearMocks?: boolean;
  mockReset?: boolean;
  restoreMocks?: boolean;
  unstubEnvs?: boolean;
  unstubGlobals?: boolean;
  maxConcurrency?: number;
  fakeTimers?: Record<string, unknown>;
  sequence?: { hooks?: string; concurrent?: boolean; shuffle?: boolean; seed?: number };
  expect?: { requireAssertions?: boolean; poll?: { timeout?: number; interval?: number } };
  chaiConfig?: { truncateThreshold?: number };
  taskTitleValueFormatTruncate?: number;
  snapshotFormat?: Record<string, unknown>;
  environmentOptions?: Record<string, Record<string, unknown>>;
  provide?: Record<string, unknown>;
  passWithNoTests?: boolean;
  dangerouslyIgnoreUnhandledErrors?: boolean;
}

/** The release of Vitest that a project has. */
export interface Release {
  /** The major version. */
  version: number;
  minor: number;
  /** The major version of the Vite that goes with it. */
  viteVersion: number;
}

export function isAtLeast({ version, minor }: Release, wantedMajor: number, wantedMinor: number): boolean {
  return version > wantedMajor || (version === wantedMajor && minor >= wantedMinor);
}

/** Where a project's configuration is written: in a file of its own, or at an index of that file's list of projects. */
export interface Origin {
  /** The folder that the paths in a list of projects count from. */
  folder: string;
  file: string | undefined;
  index?: number | undefined;
  /** What a configuration that is a function is called with. */
  mode: string;
  release: Release;
  /** Its plugins are to serve a page, so none is left out or imitated. */
  isForBrowser?: boolean | undefined;
}

/** The work that is handed to the project's own Vite, or to the little that stands in for it. */
export interface ViteWork {
  /** It calls the hooks by which its plugins start. */
  starting: boolean;
  /** Its plugins have a say in what a module is. */
  plugins: boolean;
  /** It resolves every import. */
  resolving: boolean;
  /** It compiles every file. */
  compiling: boolean;
  /** It processes the style sheets that `test.css` includes. */
  styles: boolean;
}

/** The functions of a configuration that are called while tests run. */
export const CALLBACKS = ['onConsoleLog', 'onUnhandledError'] as const;

/** What the server starts from. It keeps a project's Vite and the functions of its configuration for all workers. */
export interface ServerSetup {
  origin: Origin;
  /** The configuration that has the callbacks. */
  rootOrigin: Origin;
  /** The main file of the project's Vite. */
  vite: string | undefined;
  work: ViteWork;
  root: string;
  /** Where the modules that plugins make up are written. */
  folder: string;
}

/** The answer about a module is undefined where Vite leaves it to our own loader. */
export type Question =
  | { about: 'code'; file: string; text: string; ssr: boolean }
  | { about: 'import'; specifier: string; importer: string; ssr: boolean }
  | { about: 'style'; file: string }
  | { about: 'start' }
  | { about: (typeof CALLBACKS)[number]; arguments: unknown[] };

/** A file's code after Vite, with the mappings from that to the file. */
export type Compiled = { code: string; mappings: string | undefined } | undefined;

export type Answer = { value?: unknown; error?: string };

export interface AssetOptions {
  /** The style sheets that are processed. The others are empty. */
  css: { include: Pattern[]; exclude: Pattern[]; isScoped: boolean; localsConvention?: string | undefined };
  /** The folder whose files are imported as `/name`. */
  publicDir: string | undefined;
  /** Files that are assets beyond the usual ones. */
  include: Pattern[];
  /** An SVG image with fewer bytes is imported as a data URL. */
  inlineLimit: number;
}

export interface Alias {
  find: Pattern;
  replacement: string;
}

/** How modules are found and compiled. */
export interface ModuleOptions {
  assets: AssetOptions;
  /** Those of `exports`, beyond Node's: for the project's files with a window, and for all others. */
  conditions: Record<'window' | 'server', string[]>;
  /** Those that an import may leave out, if the project lists them. */
  extensions?: string[] | undefined;
  aliases: Alias[];
  usesTsconfigPaths: boolean;
  interopDefault: boolean;
  /** The packages that mocks and aliases reach into, and the files that they do not. */
  inlined: Pattern[];
  external: Pattern[];
  /** The folders that hold packages, as `/node_modules/`. */
  moduleDirectories: string[];
  jsx: { jsx?: string; jsxFactory?: string; jsxFragmentFactory?: string; jsxImportSource?: string };
  /** Code that goes ahead of each file with JSX. */
  jsxInject?: string | undefined;
  /** The code of an expression for each global. */
  defines: Record<string, string>;
}

/** One instance of `test.browser`. */
export interface BrowserOptions {
  name: string;
  viewport: { width: number; height: number };
  locators: object;
  testerHtmlPath: string | undefined;
  screenshotDirectory: string | undefined;
  screenshotFailures: boolean;
  attachmentsDir: string;
  playwright: { launch?: object; context?: object; connect?: { wsEndpoint: string }; actionTimeout?: number };
  /** What the configuration adds to `import.meta.env`. */
  variables: Record<string, string>;
}

export interface VitestOptions extends Release, ModuleOptions {
  root: string;
  /** For the browser's server, which evaluates the configuration again. */
  origin: Origin;
  rootOrigin: Origin;
  mode: string;
  /** Present in browser mode. */
  browser?: BrowserOptions | undefined;
  /** The project's name, in a list of projects. */
  name: string;
  /** A `RuntimeConfig` in V8's serialised form, as base64, since it may hold dates, patterns and infinity. */
  config: string;
  globals: boolean;
  /** Where Vitest would run the files. A few things are forbidden in threads, and others in processes. */
  pool: string;
  interceptsConsole: boolean;
  /** For the files that name none, which may be the project's own. The first glob that matches wins. */
  environments: [glob: string, name: string][];
  environment: string;
  /** The test files that are compiled for a page, or for a server, whatever their environment. */
  transformModes: { web?: string[]; ssr?: string[] };
  /** The least time that a file has to load. */
  loadTimeout: number;
  serializers: string[];
  /** By test file, where the configuration has a function for it. */
  snapshotPaths?: Record<string, string> | undefined;
  /** The project has no Chai of its own, so an import of it means Vitest's. */
  servesChai: boolean;
  /** What to ask the server for, if there is one. */
  server?: { work: ViteWork; callbacks: string[]; folder: string } | undefined;
  /** Why none of the project's files can be run. Each fails with this message. */
  refusal?: string | undefined;
}

export const usesThreads = ({ pool }: VitestOptions): boolean => /threads/i.test(pool);

/** What `vi.useFakeTimers` fakes by default in Vitest 1 and 2. */
export const FAKED_BEFORE_3 =
  'setTimeout clearTimeout setImmediate clearImmediate setInterval clearInterval Date'.split(' ');

/** The variable that carries what global set-ups have provided for `inject`, in the form of `config`. */
export const PROVIDED_VARIABLE = 'EVERYCHECK_VITEST_PROVIDED';
/** The variable that carries the address of the server's socket. */
export const SERVER_VARIABLE = 'EVERYCHECK_VITEST_SERVER';
