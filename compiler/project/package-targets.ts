// The files that a package.json names for a specifier. The resolver does not say which, when they are missing.
import { dirname, resolve } from 'node:path';
import type { Package } from './package.js';
import { bestMatch } from './star-pattern.js';

function pathsIn(target: unknown, conditions: string[]): string[] {
  if (typeof target === 'string') return [target];
  return Object.entries(target ?? {})
    .filter(([key]) => Array.isArray(target) || key === 'default' || conditions.includes(key))
    .flatMap(([, inner]) => pathsIn(inner, conditions));
}

/** The package that a bare specifier names, and the rest as `exports` spells it. */
export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const name = /^(@[^/]*\/)?[^/]*/.exec(specifier)?.[0] ?? '';
  return [name, `.${specifier.slice(name.length)}`];
}

/** The files, best first, that a package offers for a subpath such as `.`, `./sum` or `#sum`. */
export function targetsOf({ file, contents }: Package, subpath: string, conditions: string[]): string[] {
  const field = subpath.startsWith('#') ? contents.imports : (contents.exports ?? contents.main);
  const hasSubpaths = Object.keys(Object(field)).some((key) => /^[.#]/.test(key));
  const best = bestMatch(hasSubpaths ? (field as Record<string, unknown>) : { '.': field }, subpath);
  if (!best) return [];
  return pathsIn(best.target, conditions).map((path) =>
    resolve(
      dirname(file),
      path.replaceAll('*', () => best.middle),
    ),
  );
}
