// Compiled copies of test files, which would run each test twice, and as it was when it was last built.
import { basename } from 'node:path';
import { isTypeScript, relativePath } from '../../../compiler/project/paths.js';
import { tsconfigOf } from '../../../compiler/project/tsconfig.js';
import { groupBy } from '../../protocol/group-by.js';
import { isWithin, stemOf } from './folders.js';

const nameOf = (file: string): string => basename(file).replace(/\.\w+$/, '');

/** Leaves out the files that `tsc` has made of others among them, in its `outDir`. */
export function withoutCopies(files: string[]): string[] {
  const scripts = files.filter((file) => !isTypeScript(file));
  const names = new Set(scripts.map(nameOf));
  const sources = files.filter((file) => isTypeScript(file) && names.has(nameOf(file)));
  const copies = new Set<string>();
  for (const [outDir, own] of groupBy(sources, (file) => tsconfigOf(file).outDir)) {
    if (!outDir) continue;
    // A copy's path in outDir is the end of its source's, whatever the root of the sources is.
    const endings = new Set(
      own.flatMap((file) =>
        stemOf(file)
          .split(/[\\/]/)
          .map((_, index, parts) => parts.slice(index).join('/')),
      ),
    );
    for (const file of scripts)
      if (isWithin(file, outDir) && endings.has(relativePath(outDir, stemOf(file)))) copies.add(file);
  }
  return files.filter((file) => !copies.has(file));
}

/** Those of the files in an output folder that no build can have made of the `tests`. */
export function unexplained(outputs: string[], tests: string[]): string[] {
  const names = new Set(outputs.length > 0 ? tests.map(nameOf) : []);
  return outputs.filter((file) => isTypeScript(file) || !names.has(nameOf(file)));
}
