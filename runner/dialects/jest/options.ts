// What the reader of Jest's configuration shares with Jest's layer in the worker. Paths are absolute.
import type { CompilerOptions } from '../../../compiler/project/tsconfig.js';

/** One entry of `transform`. */
export interface Transform {
  pattern: string;
  /** What our compiler stands in for, or what compiles the output of `module`. */
  compiler: 'babel' | 'swc' | 'tsc';
  /** Laid over those of tsconfig.json. */
  compilerOptions?: CompilerOptions;
  /** What comes first: a transformer that is called through Jest's interface, the project's Babel, or our own for Flow. */
  module?: { kind: 'transformer' | 'babel' | 'flow'; file: string; config: Record<string, unknown> };
}

export interface FakeTimersConfig {
  advanceTimers?: boolean | number;
  doNotFake?: string[];
  enableGlobally?: boolean;
  legacyFakeTimers?: boolean;
  now?: number | Date;
  timerLimit?: number;
}

/** Jest's options under their own names, with their defaults filled in. */
export interface JestOptions {
  /** Jest's major version. */
  version: number;
  /** The project has Jest run its ES modules as they are, and not as CommonJS. */
  keepsModules: boolean;
  /** Stands for the settings that a transformer's output depends on. */
  digest: string;
  rootDir: string;
  /** The files of the `__mocks__` folders, by the name of the module that each stands for. */
  manualMocks: Record<string, string>;
  /** The class of a project's own environment. */
  environmentFile?: string | undefined;
  setupFileCount: number;
  transform: Transform[];
  transformIgnorePatterns: string[];
  moduleNameMapper: [pattern: string, targets: string[]][];
  moduleDirectories: string[];
  modulePaths: string[];
  moduleFileExtensions?: string[] | undefined;
  resolver?: string | undefined;
  snapshotResolver?: string | undefined;
  snapshotSerializers: string[];
  snapshotFormat: Record<string, unknown>;
  testEnvironmentOptions: Record<string, unknown>;
  globals: Record<string, unknown>;
  fakeTimers: FakeTimersConfig;
  testEnvironment: string;
  unmockedModulePathPatterns: string[];
  automock: boolean;
  injectGlobals: boolean;
  maxConcurrency: number;
  clearMocks: boolean;
  resetMocks: boolean;
  restoreMocks: boolean;
  resetModules: boolean;
}

/** Our name for one of Jest's environments, if we have it. */
export function environmentNamed(name: string): string | undefined {
  if (/(^|[\\/])@happy-dom[\\/]jest-environment([\\/]|$)/.test(name)) return 'happy-dom';
  const known = /^(node|jsdom)$|(?:^|node_modules[\\/])jest-(?:environment|fixed)-(node|jsdom)(?:-global)?(?:[\\/]|$)/;
  return known.exec(name)?.slice(1).find(Boolean);
}
