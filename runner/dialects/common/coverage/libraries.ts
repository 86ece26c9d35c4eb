// Istanbul's libraries. Where their versions differ in the figures, the project's own copy is preferred.
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CoverageMap } from 'istanbul-lib-coverage';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { MeasuredFile } from '../../../protocol/coverage.js';

export const loadCoverageLibrary = lazily<typeof import('istanbul-lib-coverage')>('istanbul-lib-coverage');

/** Istanbul's data of those files of a report that were measured by another runner's rules. */
export function storedMapOf(files: MeasuredFile[], root: string): CoverageMap {
  const map = loadCoverageLibrary().createCoverageMap();
  for (const { file, istanbul } of files)
    if (istanbul) map.addFileCoverage({ ...JSON.parse(istanbul), path: resolve(root, file) });
  return map;
}

interface Libraries {
  'ast-v8-to-istanbul': typeof import('ast-v8-to-istanbul').default;
  'istanbul-lib-source-maps': typeof import('istanbul-lib-source-maps');
  'v8-to-istanbul': typeof import('v8-to-istanbul');
}

const OUR_COPIES: { [Name in keyof Libraries]: () => Libraries[Name] } = {
  'ast-v8-to-istanbul': () => lazily<{ convert: never }>(bundlePath('ast-v8-to-istanbul'))().convert,
  'istanbul-lib-source-maps': lazily(bundlePath('istanbul-source-maps')),
  'v8-to-istanbul': lazily('v8-to-istanbul'),
};

/** Resolves each specifier from the one before it, since a package manager may hide all but direct dependencies. */
export function findDependency(folder: string, [first = '', ...rest]: string[]): string | undefined {
  const file = resolvePackage(first, folder, 'require') ?? resolvePackage(first, folder, 'import');
  return file && rest.length > 0 ? findDependency(dirname(file), rest) : file;
}

/** `dependents` lead from the project to the library. Without them, ours is taken. */
export async function loadLibrary<Name extends keyof Libraries>(
  name: Name,
  root = '',
  dependents: string[] = [],
): Promise<Libraries[Name]> {
  const file = dependents.length > 0 ? findDependency(root, [...dependents, name]) : undefined;
  return file ? (await import(pathToFileURL(file).href)).default : OUR_COPIES[name]();
}
