// The files that Mocha would load.
import { basename, dirname, resolve } from 'node:path';
import { loadPicomatch } from '../../../../compiler/lazy.js';
import { isDeclaration, relativePath } from '../../../../compiler/project/paths.js';
import { isFile } from '../../../../compiler/project/read-text.js';
import { filesIn, isFolder, type Terrain } from '../../../parent/plan/folders.js';
import { escapeNames, search } from '../../../parent/plan/globs.js';
import { listOf, type Options } from './options.js';

export class SpecFiles {
  /** The paths and globs that the options give. */
  readonly specs: string[];
  private readonly extensions: string[];
  private readonly isRecursive: boolean;
  private readonly matchesIgnored: ((name: string) => boolean) | undefined;

  constructor(
    options: Options,
    private readonly terrain: Terrain,
  ) {
    const { root } = terrain;
    this.specs = (options.get('spec') ?? []).map(String);
    const extensions = options.has('extension') ? listOf(options, 'extension') : ['js', 'cjs', 'mjs'];
    this.extensions = extensions.map((extension) => extension.replace(/^\.?/, '.'));
    this.isRecursive = options.get('recursive')?.[0] === true;
    const ignored = options
      .get('ignore')
      ?.map((glob) => escapeNames(relativePath(root, resolve(root, String(glob))), root));
    this.matchesIgnored = ignored?.length ? loadPicomatch()(ignored) : undefined;
  }

  ignores(file: string): boolean {
    return !!this.matchesIgnored?.(relativePath(this.terrain.root, file));
  }

  private expand(spec: string): string[] {
    const path = resolve(this.terrain.root, spec);
    if (isFile(path)) return [path];
    if (isFolder(path)) {
      const isTaken = (file: string): boolean =>
        (this.isRecursive || dirname(file) === path) &&
        !basename(file).startsWith('.') &&
        this.extensions.some((extension) => file.endsWith(extension));
      return filesIn(path, this.terrain, (name) => this.isRecursive && name !== 'node_modules').filter(isTaken);
    }
    const { files, isMatch } = search(spec, this.terrain.root, this.terrain);
    return [...files.filter(isMatch), ...this.extensions.map((extension) => path + extension).filter(isFile)];
  }

  /** The files for one path or glob. */
  find(spec: string): string[] {
    return this.expand(spec).filter((file) => !isDeclaration(file) && !this.ignores(file));
  }
}
