// What `--diagnose` says of a test. The JSON report has a list of these.

export interface NamedTest {
  file: string;
  name: string;
}

export interface Diagnosis extends NamedTest {
  /**
   * `broken` fails alone, every time. `flaky` passes and fails in one and the same order. `polluted` passes alone, and
   * fails after the tests `by`. `dependent` fails alone, and passes after them.
   */
  kind: 'broken' | 'flaky' | 'polluted' | 'dependent';
  /** The fewest other tests that it takes, in the order in which they run. */
  by: NamedTest[];
  /** For a flaky test, the share of its runs that failed, from 0 to 1. */
  rate?: number | undefined;
  /** The shortest command that shows it. */
  command: string;
}
