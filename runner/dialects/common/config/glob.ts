import { realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';

const loadTinyglobby = lazily<typeof import('tinyglobby')>(bundlePath('tinyglobby'));

export function isGlob(text: string): boolean {
  return /[*?[\]{}()]/.test(text);
}

/** The files that a glob matches, spelled as the glob spells them. Only `ignore` keeps it out of any folder. */
export function globFiles(pattern: string, cwd: string, ignore: string[] = []): string[] {
  const absolute = /^([a-z]:)?[\\/]/i.test(pattern);
  const glob = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
  const files = loadTinyglobby().globSync(glob, { cwd, ignore, absolute, expandDirectories: false });
  // As in Bash, a leading `**` enters no linked folder.
  const isDirect = (folder: string): boolean =>
    realpathSync(resolve(cwd, folder)) === resolve(realpathSync(cwd), folder);
  return /^(\.\/)?\*\*/.test(glob) ? files.filter((file) => isDirect(dirname(file))) : files;
}
