// What Vitest leaves to Node has none of Vite's freedoms: the imports of an external package, and every `require`.
import { isBuiltin } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import { extensionsOfNode } from '../../../../compiler/project/commonjs-hooks.js';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { splitSpecifier } from '../../../../compiler/project/package-targets.js';
import { isInNodeModules, isScript } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { isPath, resolvePackage } from '../../../../compiler/project/resolve.js';
import { unpatched } from '../../../engine/index.js';
import { isAsset } from '../../../hosts/node/modules/assets.js';
import { codedError } from '../../../hosts/node/modules/target.js';

const ADVICE = "Name the package in Vitest's option server.deps.inline.";

/** The file that a path means, by a list of extensions. */
export function withExtension(path: string, extensions: string[]): string | undefined {
  return [path, ...[path, join(path, 'index')].flatMap((stem) => extensions.map((end) => stem + end))].find(isFile);
}

/** The path that a specifier must spell out in full: a relative one, or one into a package without `exports`. */
function spelledPathOf(specifier: string, importer: string): string | undefined {
  if (isPath(specifier)) return resolve(dirname(importer), specifier);
  const [name, subpath] = splitSpecifier(specifier);
  const manifest = subpath !== '.' && resolvePackage(`${name}/package.json`, dirname(importer), 'require');
  if (!manifest || nearestPackage(dirname(manifest))?.contents.exports !== undefined) return undefined;
  return join(dirname(manifest), subpath);
}

/** Throws where Node would for an import in an external package. */
export function verifyImportByNode(specifier: string, importer: string): void {
  if (isBuiltin(specifier) || /[?#%:]/.test(specifier)) return;
  if (isAsset(specifier)) {
    const message = `Unknown file extension "${extname(specifier)}" imported from ${importer}. ${ADVICE}`;
    throw Object.assign(new TypeError(message), { code: 'ERR_UNKNOWN_FILE_EXTENSION' });
  }
  const path = spelledPathOf(specifier, importer);
  if (path && !isFile(path))
    throw codedError('ERR_MODULE_NOT_FOUND', `Cannot find module '${path}' imported from ${importer}. ${ADVICE}`);
}

/** The file that Node's `require` finds for a path in the project, where our own would also look for TypeScript. */
export function requiredByNode(specifier: string, importer: string): string | undefined {
  return isInNodeModules(importer) ? undefined : unpatched(() => findRequired(specifier, importer));
}

function findRequired(specifier: string, importer: string): string | undefined {
  if (!isPath(specifier) || !isScript(importer)) return undefined;
  const path = resolve(dirname(importer), specifier);
  if (/\?|(^|\/)\.{0,2}$/.test(specifier) || isFile(join(path, 'package.json'))) return undefined;
  const file = withExtension(path, extensionsOfNode());
  if (file) return file;
  throw codedError('MODULE_NOT_FOUND', `Cannot find module '${specifier}'\nRequire stack:\n- ${importer}`);
}
