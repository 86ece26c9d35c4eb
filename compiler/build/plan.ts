// Decides where each file of a build goes, and refuses a plan that would lose one.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { isRunnable } from '../project/paths.js';
import { isFile } from '../project/read-text.js';
import { UsageError } from '../project/usage-error.js';
import { walk } from '../project/walk.js';

/** The real path of something that may not exist yet. */
function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : join(realPathOf(dirname(path)), basename(path));
}

/** The output of each input. Without `outDir`, JavaScript files are their own. */
export function planBuild(source: string, outDir: string | undefined): Map<string, string> {
  if (!existsSync(source)) throw new UsageError(`there is no file or folder ${source}`);
  const top = realPathOf(resolve(source));
  const folder = isFile(top) ? dirname(top) : top;
  const inputs = isFile(top)
    ? [top]
    : walk(top, (name) => name === 'node_modules' || name === '.git', outDir !== undefined);
  if (outDir === undefined) {
    const scripts = inputs.filter((file) => /\.[cm]?js$/.test(file));
    if (scripts.length === 0)
      throw new UsageError(`--in-place rewrites JavaScript, and ${source} has none; run tsc first, or use --out-dir`);
    return new Map(scripts.map((file) => [file, file]));
  }

  const out = realPathOf(resolve(outDir));
  if (isFile(out)) throw new UsageError(`--out-dir ${outDir} is a file`);
  if (out === top) throw new UsageError(`--out-dir ${outDir} is the input; use another folder, or --in-place`);
  const outputs = new Map<string, string>();
  const origins = new Map<string, string>();
  // The output of an earlier build may lie inside the input.
  const own = inputs.filter((file) => !(out.startsWith(top + sep) && file.startsWith(out + sep)));
  const realInputs = new Set(own.map(realPathOf));
  for (const file of own) {
    const path = join(out, relative(folder, file));
    const output = isRunnable(file) ? path.replace(/\.([cm]?)[jt]sx?$/, '.$1js') : path;
    const rival = origins.get(output);
    if (rival)
      throw new UsageError(
        `${relative('', rival)} and ${relative('', file)} would both become ${relative('', output)}`,
      );
    if (realInputs.has(realPathOf(output)))
      throw new UsageError(`${relative('', output)} is an input, and would be overwritten`);
    origins.set(output, file);
    outputs.set(file, output);
  }
  if (outputs.size === 0) throw new UsageError(`${source} has no files`);
  return outputs;
}
