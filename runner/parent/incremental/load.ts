import { join, resolve } from 'node:path';
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { Settings } from '../config/settings.js';

export const loadIncremental = lazily<typeof import('./incremental.js')>(bundlePath('incremental'));

export function recordsFolderOf({ root, 'cache-dir': given, folderOf }: Settings): string {
  return given ? resolve(folderOf('cache-dir'), given) : join(root, 'node_modules', '.cache', 'everycheck', 'records');
}
