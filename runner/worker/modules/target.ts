// What a specifier refers to, and so who loads it.

import { isBuiltin } from 'node:module';
import { dirname, extname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { OWN_FOLDER } from '../../../compiler/installation.js';
import { describeBrokenPackage } from '../../../compiler/project/broken-package.js';
import { packageTypeOf } from '../../../compiler/project/package.js';
import { isInNodeModules, isScript, isTypeScript, relativePath } from '../../../compiler/project/paths.js';
import { lookUpPackage, resolveInProject, resolveModule } from '../../../compiler/project/resolve.js';
import { tsconfigOf } from '../../../compiler/project/tsconfig.js';
import { currentRun } from '../engine/current.js';
import { isServed, refuseOtherRunner } from '../served.js';

export interface Target {
  /** Project files are evaluated afresh for each test file; all else once for the worker. */
  kind: 'project' | 'dependency' | 'builtin' | 'served' | 'url';
  /** A file's path, or else the specifier. */
  path: string;
  /** A query or fragment, which makes another instance of the same file. */
  suffix: string;
  /** Whether the importer is TypeScript that `tsc` makes CommonJS of, and so honours `__esModule`. */
  usesInterop: boolean;
}

/** Whether Node loads a file, and keeps it for the worker's life. */
export function isDependency(file: string): boolean {
  if (file.startsWith(OWN_FOLDER) || file.endsWith('.node')) return true;
  if (!isInNodeModules(file) || isTypeScript(file) || file === currentRun().assignment.file) return false;
  return isInNodeModules(relativePath(currentRun().options.root, file));
}

export function fileTarget(path: string, suffix = '', usesInterop = false): Target {
  return { kind: isDependency(path) ? 'dependency' : 'project', path, suffix, usesInterop };
}

export function codedError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

/** A specifier is a URL, though TypeScript and most people take it for a path. */
function resolveAsUrl(specifier: string, importer: string): [file: string | undefined, suffix: string] {
  if (!/^(\.|\/|file:)/.test(specifier)) {
    const [, name, suffix = ''] = /^(.+?)([?#].*)$/.exec(specifier) ?? [];
    return [name && resolveModule(name, importer, 'import'), suffix];
  }
  try {
    const url = new URL(specifier, pathToFileURL(importer));
    return [resolveModule(fileURLToPath(url), importer, 'import'), url.search + url.hash];
  } catch {
    return [undefined, ''];
  }
}

function notFound(specifier: string, importer: string, cause: string | undefined): Error {
  if (cause?.includes('is not exported')) return codedError('ERR_PACKAGE_PATH_NOT_EXPORTED', cause);
  const broken = describeBrokenPackage(cause);
  if (broken) return codedError('ERR_INVALID_PACKAGE_CONFIG', `Cannot import '${specifier}': ${broken}`);
  const subject = /^(\.|\/|#|file:)/.test(specifier) ? 'module' : 'package';
  const from = relativePath(currentRun().options.root, importer);
  return codedError('ERR_MODULE_NOT_FOUND', `Cannot find ${subject} '${specifier}' imported from ${from}`);
}

/** `isDynamic` is for `import()`. */
export function targetOf(specifier: string, importer: string, isDynamic = false): Target {
  const other = (kind: Target['kind'], path: string): Target => ({ kind, path, suffix: '', usesInterop: false });
  if (isServed(specifier)) return other('served', specifier);
  refuseOtherRunner(specifier);
  if (isBuiltin(specifier)) return other('builtin', specifier.replace(/^(node:)?/, 'node:'));
  if (specifier.startsWith('data:')) return other('url', specifier);

  const usesInterop = /\.(c?ts|tsx)$/.test(importer) && packageTypeOf(dirname(importer)) !== 'module';
  const isUrl = specifier.startsWith('file:') || (/^.+[?#]/.test(specifier) && !resolveInProject(specifier, importer));
  // In these modes `tsc` leaves `import()` as it is, and in the others makes `require` of it too.
  const staysImport = isDynamic && /^(node|preserve)/.test(tsconfigOf(importer).compilerOptions.module ?? '');
  const asRequired = usesInterop && !isUrl && !staysImport ? resolveModule(specifier, importer, 'require') : undefined;
  const asPath = isUrl ? undefined : (asRequired ?? resolveModule(specifier, importer, 'import'));
  const [file, suffix] = asPath ? [asPath, ''] : resolveAsUrl(specifier, importer);
  if (!file) {
    const { builtin, error } = lookUpPackage(specifier, dirname(importer), 'import');
    // `imports` may lead to one.
    if (builtin) return other('builtin', builtin.resolved);
    throw notFound(specifier, importer, error);
  }
  // Newer versions of Node import these themselves, and older ones say that they cannot.
  if (file.endsWith('.wasm')) return other('url', pathToFileURL(file).href + suffix);
  if (!isScript(file) && !/^(|\.json|\.node)$/.test(extname(file))) {
    throw codedError('ERR_UNKNOWN_FILE_EXTENSION', `Cannot import '${specifier}': ${extname(file)} files are not code`);
  }
  return fileTarget(file, suffix, usesInterop);
}
