// The places where a new file could make a specifier lead elsewhere. The resolvers are native and cannot be observed,
// so these are worked out, and err on the side of too many.

import { basename, delimiter, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { splitSpecifier } from '../../../../compiler/project/package-targets.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isPath } from '../../../../compiler/project/resolve.js';
import { aliasesOf, tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import { attempt } from '../../../platform/attempt.js';
import type { PathQuestion } from '../../../protocol/inputs.js';

export type Question = readonly [question: PathQuestion, path: string];

const USUAL_FOLDERS = ['node_modules', ...(process.env.NODE_PATH ?? '').split(delimiter).filter(Boolean)];

export class ModuleSearch {
  constructor(private readonly isFolder: (path: string) => boolean) {}

  /** `./sum.js` may mean `sum.ts`, and `./sum` may mean `sum/index.js` or the `main` of `sum/package.json`. */
  private candidatesOf(path: string): Question[] {
    const stem: Question = ['stem', join(dirname(path), basename(path, extname(path)))];
    return this.isFolder(path)
      ? [stem, ['stem', join(path, 'index')], ['content', join(path, 'package.json')]]
      : [stem];
  }

  /** A package whose `main` is missing falls back on its index, until it has been built. */
  private insidePackage(folder: string, subpath: string): Question[] {
    const { main } = attempt(() => nearestPackage(folder)?.contents) ?? {};
    const entry = subpath !== '.' ? subpath : typeof main === 'string' ? main : undefined;
    return [['content', join(folder, 'package.json')], ...(entry ? this.candidatesOf(join(folder, entry)) : [])];
  }

  /** Each of `moduleFolders` from the importer's up. The first `node_modules` that has the package hides those above. */
  private ofPackage(specifier: string, start: string, moduleFolders: readonly string[]): Question[] {
    const [name, subpath] = splitSpecifier(specifier);
    const questions: Question[] = [];
    for (const moduleFolder of moduleFolders) {
      for (let outer = start; ; outer = dirname(outer)) {
        const folder = resolve(outer, moduleFolder, name);
        const isThere = this.isFolder(folder);
        questions.push(...this.candidatesOf(folder), ...(isThere ? this.insidePackage(folder, subpath) : []));
        if ((isThere && moduleFolder === 'node_modules') || isAbsolute(moduleFolder) || dirname(outer) === outer) break;
      }
    }
    return questions;
  }

  /** For a search from a folder. `moduleFolders` are names to look for in it and above it, or absolute paths. */
  from(folder: string, given: string, moduleFolders: readonly string[] = USUAL_FOLDERS): Question[] {
    const specifier = given.replace(/(?<=.)\?.*$/, '');
    return isPath(specifier)
      ? this.candidatesOf(resolve(folder, specifier))
      : this.ofPackage(specifier, folder, moduleFolders);
  }

  /** For a search by the loader. `found` is where it led, if anywhere. */
  ofImport(specifier: string, importer: string, found: string | undefined): Question[] {
    const hasAliases = !isPath(specifier) && !isInNodeModules(importer);
    const aliases =
      (hasAliases && attempt(() => aliasesOf(specifier.replace(/\?.*$/, ''), tsconfigOf(importer)))) || [];
    // The files of an installed package come and go together with its package.json.
    const result: Question[] = !found ? [] : isInNodeModules(found) ? [['type', found]] : this.candidatesOf(found);
    return [
      ...result,
      ...aliases.flatMap((alias) => this.candidatesOf(alias)),
      ...this.from(dirname(importer), specifier),
    ];
  }
}
