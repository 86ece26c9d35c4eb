// The files that Mocha would load, by its lib/cli/collect-files.js and lookup-files.js.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { isDeclaration, relativePath } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { isFolder } from '../../../parent/plan/folders.js';
import { globFiles, isGlob } from '../../common/config/glob.js';
import type { Options } from './options.js';

export class SpecFiles {
  private readonly extensions: string[];
  private readonly matchesIgnored: ((name: string) => boolean) | undefined;

  constructor(
    private readonly options: Options,
    private readonly root: string,
    private readonly major: number,
  ) {
    const extensions = options.list('extension');
    this.extensions = (extensions.length > 0 ? extensions : ['js', 'cjs', 'mjs']).map((text) =>
      text.replace(/^\.?/, '.'),
    );
    const ignored = options.list('ignore');
    // minimatch, unlike picomatch, takes the `./` of a pattern or a name for part of it.
    const matches = ignored.length > 0 ? loadPicomatch()(ignored.map(SpecFiles.literalDot)) : undefined;
    this.matchesIgnored = matches && ((name) => matches(SpecFiles.literalDot(name.replaceAll('\\', '/'))));
  }

  private static literalDot(text: string): string {
    return text.replace(/^\.\//, '.here/');
  }

  ignores(file: string): boolean {
    return !!this.matchesIgnored?.(relativePath(this.root, file));
  }

  private inFolder(folder: string): string[] {
    return readdirSync(resolve(this.root, folder)).flatMap((entry) => {
      const name = join(folder, entry);
      if (isFolder(resolve(this.root, name))) return this.options.isOn('recursive') ? this.inFolder(name) : [];
      const isTaken = !entry.startsWith('.') && this.extensions.some((extension) => entry.endsWith(extension));
      return isTaken && isFile(resolve(this.root, name)) ? name : [];
    });
  }

  /** The names that a spec stands for, as Mocha spells them when it applies `ignore`. */
  private namesFor(spec: string): string[] {
    const path = resolve(this.root, spec);
    if (isFile(path)) return [spec];
    if (isFolder(path)) return this.inFolder(spec);
    const names = isGlob(spec)
      ? globFiles(spec, this.root)
      : this.extensions.map((extension) => spec + extension).filter((name) => isFile(resolve(this.root, name)));
    // The glob of Mocha 10 keeps a leading `./`, and later ones drop it.
    const prefix = this.major < 11 && spec.startsWith('./') ? './' : '';
    return names
      .map((name) => prefix + name.replace(/^\.\//, ''))
      .sort((left, right) => left.localeCompare(right, 'en'));
  }

  /** The files for one path or glob, in Mocha's order. */
  find(spec: string): string[] {
    const names = this.namesFor(spec).filter((name) => !this.matchesIgnored?.(name) && !isDeclaration(name));
    return names.map((name) => resolve(this.root, name));
  }
}
