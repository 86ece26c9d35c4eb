// The names that Node finds in the text of a CommonJS file (internal/modules/esm/translators.js).
import { dirname } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { readText } from '../../../../compiler/project/read-text.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import { unpatched } from '../../../engine/unpatched.js';

const loadLexer = lazily<Pick<typeof import('cjs-module-lexer'), 'parse'>>(bundlePath('commonjs-lexer'));
const known = new Map<string, Set<string>>();

function namesIn(file: string): Set<string> {
  const found = known.get(file);
  if (found) return found;
  const names = new Set<string>();
  known.set(file, names);
  try {
    const { exports, reexports } = loadLexer().parse(readText(file));
    const others = reexports.flatMap((specifier) => resolvePackage(specifier, dirname(file), 'require') ?? []);
    for (const name of [...exports, ...others.flatMap((other) => [...namesIn(other)])]) names.add(name);
  } catch {
    // Node too finds no name in a text that its lexer cannot read.
  }
  return names;
}

export function isFoundByNode(file: string, name: string): boolean {
  return unpatched(() => namesIn(file).has(name));
}
