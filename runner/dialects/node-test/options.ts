// What the reader of `node --test`'s flags shares with the module `node:test` in the worker.

export interface NodeTestOptions {
  /** `--test-only` */
  runsOnlyMarked?: boolean;
  /** Without isolation, `only` counts even without that flag, if any test has it. */
  followsMarks?: boolean;
  /** Each is a regular expression, which may be written as /source/flags. */
  namePatterns?: string[] | undefined;
  skipPatterns?: string[] | undefined;
  /** `--test-force-exit` */
  dropsPendingWork?: boolean;
  /** The script calls Node without `--experimental-test-module-mocks`. */
  lacksModuleMocks?: boolean;
  /** It calls Node with nothing that could change how modules are found. */
  loadsPlainly?: boolean;
  stripsTypes?: boolean;
  /** `--test-timeout` */
  timeout?: number | undefined;
}

/** The major version of Node that runs the tests, whose runner we follow. */
export const NODE_VERSION: number = Number.parseInt(process.versions.node, 10);

/** Reads a pattern as lib/internal/test_runner/utils.js does. */
export function patternOf(text: string): RegExp {
  const [, source = text, flags] = /^\/(.*)\/([a-z]*)$/.exec(text) ?? [];
  return new RegExp(source, flags);
}
