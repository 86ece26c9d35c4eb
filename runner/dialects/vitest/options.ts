// What the reader of a Vitest project tells the layer in the worker.

/** A text, or a regular expression as plain data. */
export type Pattern = string | { source: string; flags: string };

/** The part of the configuration that `vi.setConfig` can change too, under Vitest's own names. */
export interface RuntimeConfig {
  testTimeout?: number;
  hookTimeout?: number;
  clearMocks?: boolean;
  mockReset?: boolean;
  restoreMocks?: boolean;
  unstubEnvs?: boolean;
  unstubGlobals?: boolean;
  maxConcurrency?: number;
  fakeTimers?: Record<string, unknown>;
  sequence?: { hooks?: string; concurrent?: boolean };
  expect?: { requireAssertions?: boolean; poll?: { timeout?: number; interval?: number } };
  chaiConfig?: { truncateThreshold?: number };
  snapshotFormat?: Record<string, unknown>;
  environmentOptions?: Record<string, Record<string, unknown>>;
  passWithNoTests?: boolean;
  dangerouslyIgnoreUnhandledErrors?: boolean;
}

/** Where a project's configuration is written: in a file of its own, or at an index of that file's list of projects. */
export interface Origin {
  folder: string;
  file: string | undefined;
  index?: number;
}

/** What the thread that runs a project's Vite plugins starts from. */
export interface PluginSetup {
  origin: Origin;
  /** The main file of the project's Vite. */
  vite: string;
  root: string;
  mode: string;
  /** Where the modules that plugins make up are written. */
  folder: string;
}

/** A module's code after the plugins or its mappings, or else the file that an import leads to. The answer is nothing if they leave it be. */
export type PluginQuestion = ({ file: string; wantsMappings?: boolean } | { specifier: string; importer: string }) & {
  ssr: boolean;
};

export type PluginAnswer = { answer?: string | undefined; error?: string };

export interface AssetOptions {
  /** The style sheets that are processed. The others are empty. */
  css: { include: Pattern[]; exclude: Pattern[]; isScoped: boolean };
  /** The folder whose files are imported as `/name`. */
  publicDir: string | undefined;
  /** Files that are assets beyond the usual ones. */
  include: Pattern[];
  /** An SVG image with fewer bytes is imported as a data URL. */
  inlineLimit: number;
}

export interface VitestOptions {
  /** The major version that the project asks for. */
  version: number;
  root: string;
  config: RuntimeConfig;
  globals: boolean;
  /** For the files that name none, which may be the project's own. The first glob that matches wins. */
  environments: [glob: string, name: string][];
  environment: string;
  /** The least time that a file has to load. */
  loadTimeout: number;
  assets: AssetOptions;
  /** Those of `exports`, beyond Node's: for the project's files with a window, and for all others. */
  conditions: Record<'window' | 'server', string[]>;
  /** Those that an import may leave out, if the project lists them. */
  extensions?: string[] | undefined;
  /** Code that goes ahead of each file with JSX. */
  jsxInject?: string | undefined;
  aliases: { find: Pattern; replacement: string }[];
  /** The code of an expression for each global. */
  defines: Record<string, string>;
  /** The packages that mocks and aliases reach into. */
  inlined: Pattern[];
  serializers: string[];
  /** By test file, where the configuration has a function for it. */
  snapshotPaths?: Record<string, string> | undefined;
  jsx: { jsx?: string; jsxFactory?: string; jsxFragmentFactory?: string; jsxImportSource?: string };
  /** The project has no Chai of its own, so an import of it means Vitest's. */
  servesChai: boolean;
  /** Where the parent answers for the project's plugins, one line of JSON for each, and where they write. */
  plugins?: { address: string; folder: string } | undefined;
}

/** The variable that carries what was provided for `inject`, in V8's serialised form. */
export const PROVIDED_VARIABLE = 'EVERYCHECK_VITEST_PROVIDED';
/** The variable that tells the process of `globalSetup` which files to run. */
export const SETUPS_VARIABLE = 'EVERYCHECK_VITEST_SETUPS';
