// A package whose entry has not been built looks absent to the resolver. This names the real cause.
import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { nearestPackage } from './package.js';
import { splitSpecifier, targetsOf } from './package-targets.js';
import { isInNodeModules, relativePath } from './paths.js';
import { isFile } from './read-text.js';
import { conditionsOf, type ResolveKind } from './resolve.js';

function installedFolder(name: string, from: string): string | undefined {
  const folder = join(from, 'node_modules', name);
  if (isFile(join(folder, 'package.json'))) return realpathSync(folder);
  return dirname(from) === from ? undefined : installedFolder(name, dirname(from));
}

/** Why a specifier that was not found names a package that is there, if the reason is a missing file. */
export function describeUnbuiltPackage(
  specifier: string,
  importer: string,
  kind: ResolveKind = 'import',
): string | undefined {
  if (/^(\.|\/|#|\w+:)/.test(specifier)) return undefined;
  const [name, subpath] = splitSpecifier(specifier);
  const isOwn = nearestPackage(dirname(importer))?.contents.name === name;
  const folder = isOwn ? dirname(importer) : installedFolder(name, dirname(importer));
  const found = folder && nearestPackage(folder);
  const [target] = found ? targetsOf(found, subpath, conditionsOf(kind)) : [];
  if (!found || !target || isFile(target)) return undefined;
  const missing = relativePath(dirname(found.file), target);
  return isInNodeModules(found.file)
    ? `${name} is installed, but lacks ${missing}, which its package.json names`
    : `${name} is not built: its package.json names ${missing}, which is not in ${dirname(found.file)}`;
}
