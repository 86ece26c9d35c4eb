// What a module's code and the search for it depend on. The loader remembers both from file to file, and the resolvers
// are native, so these inputs are worked out once and then count for every file that uses the module.

import { basename, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { nearestPackage } from '../../../../compiler/project/package.js';
import { splitSpecifier } from '../../../../compiler/project/package-targets.js';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { isPath } from '../../../../compiler/project/resolve.js';
import { aliasesOf, tsconfigOf } from '../../../../compiler/project/tsconfig.js';
import type { PathQuestion } from '../../../protocol/inputs.js';
import { Fingerprints, MISSING } from '../../../protocol/inputs-fingerprint.js';

export type Question = readonly [question: PathQuestion, path: string];

/** `./sum.js` may mean `sum.ts`, and `./sum` may mean `sum/index.js` or the `main` of `sum/package.json`. */
function candidatesOf(path: string): Question[] {
  const stem = join(dirname(path), basename(path, extname(path)));
  const isFolder = new Fingerprints().of('type', path) === 'folder';
  const inside: Question[] = [
    ['stem', join(path, 'index')],
    ['content', join(path, 'package.json')],
  ];
  return [['stem', stem], ...(isFolder ? inside : [])];
}

/** Each `node_modules` from the importer's up to the one that has the package. */
function packageSearchOf(specifier: string, importer: string): Question[] {
  const [name, subpath] = splitSpecifier(specifier);
  const questions: Question[] = [];
  for (let path = importer; dirname(path) !== path; path = dirname(path)) {
    const folder = join(dirname(path), 'node_modules', name);
    questions.push(['link', folder]);
    if (new Fingerprints().of('type', folder) !== MISSING)
      return [
        ...questions,
        ['content', join(folder, 'package.json')],
        ...(subpath === '.' ? [] : candidatesOf(join(folder, subpath))),
      ];
  }
  return questions;
}

/** Has the lookups of a file's package.json and tsconfig.json say what they read. */
export function consultSettings(file: string): void {
  try {
    nearestPackage(dirname(file));
    if (!isInNodeModules(file)) tsconfigOf(file);
  } catch {
    // What made it fail has been read. If the loader needs it too, it reports the fault.
  }
}

function aliasesFor(specifier: string, importer: string): string[] {
  try {
    return isInNodeModules(importer) ? [] : aliasesOf(specifier, tsconfigOf(importer));
  } catch {
    return [];
  }
}

/** Where a change could make a specifier lead elsewhere. `found` is where it led: empty if unknown, undefined if nowhere. */
export function searchOf(given: string, importer: string, found: string | undefined): Question[] {
  if (found && !isAbsolute(found)) return [];
  const specifier = given.replace(/(?<=.)\?.*$/, '');
  // The files of an installed package come and go together with its package.json.
  const result: Question[] = !found ? [] : isInNodeModules(found) ? [['type', found]] : candidatesOf(found);
  if (!isPath(specifier))
    return [
      ...result,
      ...aliasesFor(specifier, importer).flatMap(candidatesOf),
      ...packageSearchOf(specifier, importer),
    ];
  return found !== undefined && isInNodeModules(importer)
    ? []
    : [...result, ...candidatesOf(resolve(dirname(importer), specifier))];
}
