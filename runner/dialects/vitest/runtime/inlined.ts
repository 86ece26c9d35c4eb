// Vitest runs some files itself, and leaves the others to Node, out of reach of mocks, aliases and plugins.
// The rule is that of node/resolver.ts.
import { dirname } from 'node:path';
import { packageTypeOf } from '../../../../compiler/project/package.js';
import { isInNodeModules, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import { SafeMap, unpatched } from '../../../engine/index.js';
import type { Pattern, VitestOptions } from '../options.js';
import { revive } from '../patterns.js';

/** `hasImports` says that the file is known to be written as an ES module. */
export type IsInlined = (file: string, hasImports?: boolean) => boolean;

export function createIsInlined({ root, inlined, external, moduleDirectories, server }: VitestOptions): IsInlined {
  const namedBy = (patterns: Pattern[]): ((path: string) => boolean) => {
    const parts = patterns.map(revive);
    return (path) =>
      parts.some((part) =>
        typeof part === 'string' ? moduleDirectories.some((folder) => path.includes(folder + part)) : part.test(path),
      );
  };
  const [isNamedInline, isNamedExternal] = [namedBy(inlined), namedBy(external)];
  const isPackage = (path: string): boolean =>
    isInNodeModules(root) && !relativePath(root, path).startsWith('..')
      ? isInNodeModules(relativePath(root, path))
      : moduleDirectories.some((folder) => path.includes(folder));
  const decide = (file: string, hasImports: boolean): boolean => {
    const path = file.replaceAll('\\', '/');
    if (isNamedInline(path) || (server && file.startsWith(server.folder))) return true;
    if (isNamedExternal(path)) return false;
    if (!isPackage(path) || isTypeScript(file) || /\.(vue|svelte|jsx)$/.test(file)) return true;
    // Node could not import it.
    return hasImports && file.endsWith('.js') && packageTypeOf(dirname(file)) !== 'module';
  };
  const known = new SafeMap<string, boolean>();
  return (file, hasImports = false) => {
    const key = `${hasImports}${file}`;
    if (!known.has(key))
      known.set(
        key,
        unpatched(() => decide(file, hasImports)),
      );
    return known.get(key) as boolean;
  };
}
