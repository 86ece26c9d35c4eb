// What a type check is to do, as plain data. All paths are absolute.

/** Which errors count, and what they fail. */
export type TypecheckRules =
  /** Ours. An error fails the test that it lies in, or else an entry for its file. */
  | { kind: 'own' }
  /** Vitest's. Only type tests fail as tests. With `ignoresSourceErrors`, errors in other files do not count. */
  | { kind: 'type-tests'; ignoresSourceErrors: boolean }
  /** ts-jest's. An error in one of `files` fails, as a whole, each test file that loads it. */
  | { kind: 'loaded-files'; files: string[]; ignoreCodes: number[]; warnsOnly: boolean };

export interface TypecheckSettings {
  rules: TypecheckRules;
  /** The package whose command is run. */
  checker: 'typescript' | 'vue-tsc';
  /** Where that package is looked for from. */
  folder: string;
  /** Only under ts-jest may there be none. */
  tsconfigs: string[];
  /** Laid over those of each tsconfig. Paths in them must be absolute. */
  compilerOptions?: Record<string, unknown> | undefined;
  /** The files that are checked as tests, whether or not they also run. */
  typeTests?: string[] | undefined;
}
