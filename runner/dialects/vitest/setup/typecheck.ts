// Runs the project's type checker while the tests run, as Vitest's `typecheck` does. Its errors fail the run.
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';

export interface Checker {
  /** The script of `tsc` or `vue-tsc`. */
  program: string;
  flags: string[];
  root: string;
  /** Errors in other files than these do not count. */
  onlyFiles: string[] | undefined;
}

const PLACE = /^(.+?)\(\d+,\d+\): error TS/;

export function checkTypes({ program, flags, root, onlyFiles }: Checker): () => Promise<void> {
  const words = [program, '--noEmit', '--pretty', 'false', ...flags];
  const failure = new Promise<string | undefined>((done) => {
    execFile(process.execPath, words, { cwd: root, maxBuffer: Number.POSITIVE_INFINITY }, (error, stdout, stderr) =>
      done(error ? `${stdout}${stderr}`.trim() || error.message : undefined),
    );
  });
  const counts = (diagnostic: string): boolean => {
    const file = PLACE.exec(diagnostic)?.[1];
    return !file || !onlyFiles || onlyFiles.includes(resolve(root, file));
  };
  return async () => {
    // The lines that continue a diagnostic are indented.
    const errors = (await failure)?.split(/\r?\n(?=\S)/).filter(counts) ?? [];
    if (errors.length > 0) throw new TypeError(errors.join('\n'));
  };
}
