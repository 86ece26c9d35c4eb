import { Project } from '../../../support/project.js';

export const HEAD =
  "import { beforeAll, check, describe, knownIssue, mock, skip, snapshot, test } from 'everycheck/test';\n";
export const HEADER = '// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html';

export const snapPath = (name) => `__snapshots__/${name}.test.ts.snap`;

/** A `.snap` of these entries, which are given as they stand in the file. */
export const snap = (entries, header = HEADER) =>
  `${[header, ...Object.entries(entries).map(([key, value]) => `exports[\`${key}\`] = \`${value}\`;`)].join('\n\n')}\n`;

export const counts = (some) => ({ written: 0, changed: 0, obsolete: 0, removed: 0, ...some });

/** A project with a test file for each name, and a `.snap` for each that has stored entries. */
export function projectOf(tests, stored = {}) {
  return new Project({
    ...Object.fromEntries(Object.entries(tests).map(([name, text]) => [`${name}.test.ts`, HEAD + text])),
    ...Object.fromEntries(
      Object.entries(stored).map(([name, entries]) => [
        snapPath(name),
        typeof entries === 'string' ? entries : snap(entries),
      ]),
    ),
  });
}
