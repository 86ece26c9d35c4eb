// What a script's text says of it. No parser is loaded, since this is asked before most runs of some suites.
import { dirname, join } from 'node:path';
import { isScript } from '../../../compiler/project/paths.js';
import { readText } from '../../../compiler/project/read-text.js';
import { completePath } from '../../../compiler/project/resolve.js';

/** What the tests import that need no other runner's dialect, and run beside those that do. */
export const IMPORTS_OURS = /["'](everycheck(-core)?\/test|node:test)["']/;

/** A call that defines tests in Mocha's BDD interface. */
export const BDD_CALL = /\b(describe|context|it|specify)(\.\w+)?\s*\(/;

/** A file's text. One that cannot be read says so when it is loaded. */
export function textOf(file: string): string {
  try {
    return readText(file);
  } catch {
    return '';
  }
}

/** The paths that a script spells out, counted from its folder. */
export function pathsIn(file: string): string[] {
  const strings = textOf(file).matchAll(/["'`}](\.{0,2}\/[^"'`\n]*)["'`]/g);
  return [...strings].map(([, path = '']) => join(dirname(file), path));
}

/** Those of `files` whose text matches, or that of a script which they import by a relative path, at any remove. */
export function leadingTo(pattern: Pick<RegExp, 'test'>, files: string[]): string[] {
  const importers = new Map<string, string[]>(files.map((file) => [file, []]));
  const matching = new Set<string>();
  for (const [file] of importers) {
    const text = textOf(file);
    if (pattern.test(text)) {
      matching.add(file);
      continue;
    }
    for (const [, path = ''] of text.matchAll(/\b(?:from|import|require)[\s(]*["'](\.[^"'\n]*)["']/g)) {
      const imported = completePath(join(dirname(file), path), false);
      if (!imported || !isScript(imported)) continue;
      if (!importers.has(imported)) importers.set(imported, []);
      importers.get(imported)?.push(file);
    }
  }
  for (const file of matching) for (const importer of importers.get(file) ?? []) matching.add(importer);
  return files.filter((file) => matching.has(file));
}
