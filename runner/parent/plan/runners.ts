// The other runners whose projects are read. Only this table and each one's `detect` are loaded in every run.

import { detectJest } from '../../dialects/jest/config/detect.js';
import { detectMocha } from '../../dialects/mocha/config/detect.js';
import { detectNodeTest } from '../../dialects/node-test/config/detect.js';
import { detectVitest } from '../../dialects/vitest/config/detect.js';
import type { RunnerName } from '../config/flags.js';
import type { Evidence } from '../config/imported-config.js';

interface OtherRunner {
  /** A quick look at a package, which reads no test file. */
  detect(home: string, manifest: Record<string, unknown>): Evidence | undefined;
  /** Every worker has its interface, so a file that imports it needs no configuration. */
  isBuiltIn?: true;
}

/** Where the evidence for two is equal, the first is the package's main runner. */
export const RUNNERS: Record<RunnerName, OtherRunner> = {
  vitest: { detect: detectVitest },
  jest: { detect: detectJest },
  mocha: { detect: detectMocha, isBuiltIn: true },
  'node-test': { detect: detectNodeTest, isBuiltIn: true },
};
