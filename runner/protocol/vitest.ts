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
}

/** What the thread that runs a project's Vite plugins starts from. */
export interface PluginSetup {
  configFile: string;
  root: string;
  mode: string;
  version: number;
  /** Where the modules that plugins make up are written. */
  folder: string;
}

/** A module's code after the plugins, or else the file that an import leads to. The answer is nothing if they leave it be. */
export type PluginQuestion = { file: string } | { specifier: string; importer: string };

export interface VitestOptions {
  /** The major version that the project asks for. */
  version: number;
  root: string;
  config: RuntimeConfig;
  globals: boolean;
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
  plugins?: PluginSetup | undefined;
}

/** The variable that carries what was provided for `inject`, in V8's serialised form. */
export const PROVIDED_VARIABLE = 'EVERYCHECK_VITEST_PROVIDED';
/** The variable that tells the process of `globalSetup` which files to run. */
export const SETUPS_VARIABLE = 'EVERYCHECK_VITEST_SETUPS';
