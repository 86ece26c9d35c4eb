// A package's test that misses a file which is there from the root was probably written to run from the root.

import { existsSync } from 'node:fs';
import { isAbsolute, join, relative } from 'node:path';
import type { TestResult } from '../../protocol/events.js';

const MISSING_PATH = /ENOENT[^'\n]*'([^'\n]+)'/;

/** Adds a hint that names the `cwd` key to such failures. No verdict changes. */
export function hintAtCwd(tests: TestResult[], cwd: string, root: string): void {
  for (const failure of cwd === root ? [] : tests.flatMap(({ failures }) => failures)) {
    const missing = MISSING_PATH.exec(failure.message)?.[1];
    const path = missing && (isAbsolute(missing) ? relative(cwd, missing) : missing);
    if (!path || path.startsWith('..') || !existsSync(join(root, path))) continue;
    const advice = `If this test was written to run there, set "cwd": "root" under "everycheck" in its package.json.`;
    failure.detail = [failure.detail, `${path} exists from the root.`, advice].filter(Boolean).join('\n');
  }
}
