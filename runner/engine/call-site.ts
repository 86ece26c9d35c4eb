// Finds the call in a test file that defines a test or group.
import { currentScope } from './current.js';
import type { FileRun } from './file-run.js';
import { host } from './host.js';
import type { CallSite } from './tree.js';
import { unpatched } from './unpatched.js';

/** The innermost call in the test file that led here. */
export function findCallSite(run: FileRun): CallSite | undefined {
  const { userCode, options } = run;
  const { path, name, lines: chosen } = currentScope().attempt.file;
  if (run.tableSite || options.isTerse) return run.tableSite;
  const found = chosen ? undefined : host.findCall?.(findCallSite, path);
  if (found) return found;
  const frames = unpatched(() => userCode.callerFrames().filter(({ file }) => file === name));
  const first = frames[0];
  const lines = chosen && unpatched(() => frames.map(({ line }) => line));
  return first && { line: first.line, column: first.column, lines };
}

/** Has the tests and groups that `define` adds placed at `site`, as the rows of `test.each(table)` are. */
export function definingAt<Result>(run: FileRun, site: CallSite | undefined, define: () => Result): Result {
  const outer = run.tableSite;
  run.tableSite = site;
  try {
    return define();
  } finally {
    run.tableSite = outer;
  }
}
