import { loadPicomatch } from '../../../../compiler/lazy.js';
import { relativePath } from '../../../../compiler/project/paths.js';
import type { Pattern } from '../options.js';

export function revive(pattern: Pattern): string | RegExp {
  return typeof pattern === 'string' ? pattern : new RegExp(pattern.source, pattern.flags.replace('g', ''));
}

/** Whether a file matches a regular expression, or a glob that counts from the root. */
export function matches(file: string, pattern: Pattern, root: string): boolean {
  const [path, revived] = [file.replaceAll('\\', '/'), revive(pattern)];
  if (typeof revived !== 'string') return revived.test(path);
  return [relativePath(root, file), path].some((name) => loadPicomatch().isMatch(name, revived, { dot: true }));
}
