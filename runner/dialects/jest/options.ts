// What the reader of Jest's configuration hands to the worker. It is plain JSON, and its paths are absolute.
import type { CompilerOptions } from '../../../compiler/project/tsconfig.js';
import type { CompileOptions } from '../../../compiler/transform/compile.js';

export type Fields = Record<string, unknown>;

/** How our compiler does the work of one of Jest's transformers. */
export interface BuiltInTransform
  extends Pick<CompileOptions, 'asCommonJs' | 'isStrict' | 'checksMockFactories' | 'babelLacks'> {
  compilerOptions: CompilerOptions;
  /** The nearest tsconfig.json lies under `compilerOptions`. */
  readsTsconfig?: boolean | undefined;
  hasFlow?: boolean | undefined;
  /** The transformer only hoists mocks, so Jest rejects imports, types and JSX. */
  keepsSyntax?: boolean | undefined;
}

/** A transformer that the project has installed. */
export interface Transformer {
  /** `babel` is @babel/core itself. The others have Jest's interface. `ts-jest` is ts-jest where it reads types. */
  kind: 'babel' | 'babel-jest' | 'ts-jest' | 'other';
  file: string;
  config: Fields;
}

/** One entry of `transform`. With both, the transformer gets the files that need other files' types to compile. */
export interface Transform {
  pattern: string;
  builtIn?: BuiltInTransform | undefined;
  transformer?: Transformer | undefined;
}

export interface FakeTimersConfig {
  advanceTimers?: boolean | number;
  doNotFake?: string[];
  enableGlobally?: boolean;
  legacyFakeTimers?: boolean;
  now?: number | Date;
  timerLimit?: number;
}

/** Jest's `ProjectConfig`. The project's own tools are given all of it; these are the fields that we read. */
export interface ProjectConfig extends Fields {
  automock: boolean;
  clearMocks: boolean;
  extensionsToTreatAsEsm: string[];
  fakeTimers: FakeTimersConfig;
  globals: Fields;
  haste: { defaultPlatform?: string | null; platforms?: string[] };
  injectGlobals: boolean;
  moduleDirectories: string[];
  moduleFileExtensions: string[];
  moduleNameMapper: [pattern: string, targets: string | string[]][];
  modulePaths: string[];
  resetMocks: boolean;
  resetModules: boolean;
  resolver?: string | undefined;
  restoreMocks: boolean;
  rootDir: string;
  sandboxInjectedGlobals: string[];
  setupFiles: string[];
  setupFilesAfterEnv: string[];
  snapshotFormat: Fields;
  snapshotResolver?: string | undefined;
  snapshotSerializers: string[];
  testEnvironment: string;
  testEnvironmentOptions: Fields;
  transformIgnorePatterns: string[];
  unmockedModulePathPatterns: string[];
}

/** Jest's `GlobalConfig`, likewise. */
export interface GlobalConfig extends Fields {
  forceExit: boolean;
  maxConcurrency: number;
  maxWorkers: number;
  randomize?: boolean | undefined;
  /** Always set with `randomize`. */
  seed?: number | undefined;
  silent?: boolean | undefined;
  waitForUnhandledRejections: boolean;
}

/** What Jest's crawl of `roots` knows by name (jest-haste-map). */
export interface HasteMap {
  /** The files of the `__mocks__` folders. */
  mocks: Record<string, string>;
  /** The folder of each package.json that has a name. */
  packages: Record<string, string>;
  /** The files that `haste.hasteImplModulePath` names. */
  modules: Record<string, string>;
}

export interface JestOptions {
  /** Jest's major version. */
  version: number;
  globalConfig: GlobalConfig;
  projectConfig: ProjectConfig;
  haste: HasteMap;
  transforms: Transform[];
  /** Stands for the configuration files that a transformer's output may depend on. */
  digest: string;
  /** Whether Jest has `--experimental-vm-modules`. It is `unknown` once the test script no longer calls Jest. */
  moduleSupport: 'on' | 'off' | 'unknown';
  /** The project's own code is written for that flag. */
  keepsModules: boolean;
  /** Jest would run the files in its main process, where what they do after their end fails the run. */
  runsInBand: boolean;
  hasOneFile: boolean;
  /** The same holds on any machine, so that a `process.exitCode` which a test leaves would be Jest's own. */
  keepsExitCode: boolean;
}

/** The variable in which the globals that `globalSetup` defined reach a worker. */
export const SETUP_GLOBALS = 'EVERYCHECK_JEST_GLOBALS';

/** Our name for one of Jest's environments, if we have it. */
export function environmentNamed(name: string): string | undefined {
  if (/(^|[\\/])@happy-dom[\\/]jest-environment([\\/]|$)/.test(name)) return 'happy-dom';
  const known = /^(node|jsdom)$|(?:^|node_modules[\\/])jest-environment-(node|jsdom)(?:[\\/]|$)/;
  return known.exec(name)?.slice(1).find(Boolean);
}

/** The `@name value` lines of the block comment that a file starts with (jest-docblock). Repeated ones give a list. */
export function pragmasIn(text: string): Record<string, string | string[]> {
  const [, comment = ''] = /^\s*\/\*\*?([\s\S]*?)\*\//.exec(text) ?? [];
  const pragmas: Record<string, string | string[]> = {};
  for (const [, name = '', rest = ''] of comment.matchAll(/^ *\*? *@(\S+) *(.*)/gm)) {
    const value = rest.replace(/(^|\s+)\/\/.*/, '').trim();
    pragmas[name] = Object.hasOwn(pragmas, name) ? [pragmas[name] ?? [], value].flat() : value;
  }
  return pragmas;
}
