import { relativePath } from '../../../compiler/project/paths.js';

/** The name that a class of a CSS module gets by default (integrations/css/css-modules.ts). */
export function scopedClassName(name: string, file: string, root: string, version: number): string {
  const hash = process.getBuiltinModule('node:crypto').createHash(version < 3 ? 'md5' : 'sha1');
  return `_${name}_${hash.update(relativePath(root, file)).digest('hex').slice(0, 6)}`;
}
