// What another runner's configuration and flags ask to be reported, as plain data.

export interface ImportedReporter {
  /** `built-in` is one of that runner's own, and `inline` an object that is written in the configuration. */
  kind: 'built-in' | 'module' | 'inline';
  /** A built-in name or a module's specifier. That of an object serves only in messages. */
  name: string;
  options: Record<string, unknown>;
  /** Its index in the configuration's list, if it or its options are more than plain data, and must be read from there. */
  place?: number | undefined;
  /** Where a built-in one writes. Absent for the standard output. */
  file?: string | undefined;
}

export interface ImportedReporters {
  dialect: 'vitest' | 'jest' | 'mocha';
  /** The runner's major version. */
  version: number;
  /** The folder that modules are looked for from, and that paths in reports count from. */
  root: string;
  /** Empty if the configuration names none. */
  list: ImportedReporter[];
  /** The configuration, as far as it is plain data, for the reporters that read it. */
  config: Record<string, unknown>;
  /** Jest's `testResultsProcessor`. */
  resultsProcessor?: string | undefined;
  /** The file to evaluate again for those with a `place`. */
  configFile?: string | undefined;
}

/** What JSON keeps of a value. A part that refers back to itself is left out. */
export function asPlainData(value: object): Record<string, unknown> {
  const entries = Object.entries(value).flatMap(([key, field]) => {
    try {
      return field === undefined || typeof field === 'function' ? [] : [[key, JSON.parse(JSON.stringify(field))]];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(entries);
}
