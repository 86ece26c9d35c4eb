import { isInNodeModules, isTypeScript, relativePath } from '../../../../compiler/project/paths.js';
import type { VitestOptions } from '../options.js';
import { revive } from './patterns.js';

/** Tells the files that Vitest runs itself. It leaves the others to Node, out of reach of mocks, aliases and plugins. */
export function createIsInlined({ root, inlined, plugins }: VitestOptions): (file: string) => boolean {
  const parts = inlined.map(revive);
  const isNamed = (path: string): boolean =>
    parts.some((part) => (typeof part === 'string' ? path.includes(`/node_modules/${part}`) : part.test(path)));
  return (file) =>
    !isInNodeModules(file) ||
    isTypeScript(file) ||
    /\.(vue|svelte|jsx)$/.test(file) ||
    (!!plugins && file.startsWith(plugins.folder)) ||
    (isInNodeModules(root) && !isInNodeModules(relativePath(root, file))) ||
    (parts.length > 0 && isNamed(file.replaceAll('\\', '/')));
}
