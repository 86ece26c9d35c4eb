// A `const enum` in a package's declarations does not exist at run time: tsc puts its values into the importer.
// Only the project's ts-jest can compile such a file. A needless yes here only costs time.
import { isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { readText } from '../../../../compiler/project/read-text.js';
import { createFinder, isPath } from '../find-module.js';

const find = createFinder(30);
const SEARCH = {
  conditions: ['types', 'require', 'node'],
  mainFields: ['types', 'typings', 'main'],
  extensions: ['.d.ts'],
  extensionAlias: { '.js': ['.d.ts'], '.cjs': ['.d.cts'], '.mjs': ['.d.mts'] },
};
const namesByEntry = new Map<string, string[]>();

/** The const enums in a file of declarations, and in those of its package that it imports. */
function constEnumsFrom(entry: string): string[] {
  const files = new Set([entry]);
  const names: string[] = [];
  for (const file of files) {
    const text = readText(file);
    for (const [, name = ''] of text.matchAll(/\bconst\s+enum\s+(\w+)/g)) names.push(name);
    for (const [, path = ''] of text.matchAll(/\bexport\b[^;'"]*from\s*["'](\.[^"']*)/g))
      files.add(find(path, { ...SEARCH, basedir: dirname(file) }) ?? entry);
  }
  return names;
}

export function usesConstEnumOfPackage(file: string): boolean {
  const text = readText(file);
  const owners = new Set([...text.matchAll(/\b([A-Z]\w*)\s*[.[]/g)].map(([, name]) => name));
  return [...text.matchAll(/\bimport\s([^;'"]+)from\s*["']([^"']+)/g)].some(([, clause = '', name = '']) => {
    const mayUse = clause.includes('*') || clause.split(/\W+/).some((word) => owners.has(word));
    if (!mayUse || isPath(name) || isBuiltin(name)) return false;
    const search = { ...SEARCH, basedir: dirname(file) };
    const entry = [name, `@types/${name}`]
      .map((own) => find(own, search))
      .find((path) => /\.d\.[cm]?ts$/.test(path ?? ''));
    if (!entry) return false;
    if (!namesByEntry.has(entry)) namesByEntry.set(entry, constEnumsFrom(entry));
    return namesByEntry.get(entry)?.some((own) => owners.has(own) || clause.includes(own));
  });
}
