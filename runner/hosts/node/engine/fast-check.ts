// Finds the project's fast-check. Its ES and CommonJS builds are two instances, each with its own configuration.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { FastCheck } from '../../../engine/properties/fast-check.js';
import type { TestFile } from '../../../engine/tree.js';

export function findFastCheck({ path, name }: TestFile, arbitrary: unknown): FastCheck {
  const require = createRequire(path);
  let manifest: string;
  try {
    manifest = require.resolve('fast-check/package.json');
  } catch {
    throw new Error(`forAll needs fast-check 3 or 4, which ${name} cannot find: npm install --save-dev fast-check`);
  }
  const forRequire = require.resolve('fast-check');
  const forImport: unknown = require(manifest).exports?.['.']?.import?.default;
  const builds = typeof forImport === 'string' ? [join(dirname(manifest), forImport), forRequire] : [forRequire];
  // The build that the file has already loaded costs nothing.
  if (require.cache[forRequire]) builds.reverse();
  const own = builds.find((build) => arbitrary instanceof require(build).Arbitrary);
  // Arbitraries of another copy, such as a library of them may bring, run on this one too.
  return require(own ?? forRequire);
}
