// Patterns and values that have crossed from the configuration as plain JSON.
import { deserialize, serialize } from 'node:v8';
import { loadPicomatch } from '../../../compiler/lazy.js';
import { relativePath } from '../../../compiler/project/paths.js';
import type { Alias, Pattern } from './options.js';

export const encode = (value: unknown): string => serialize(value).toString('base64');
export const decode = <Value>(text: string): Value => deserialize(Buffer.from(text, 'base64'));

export const patternOf = (given: string | RegExp): Pattern =>
  typeof given === 'string' ? given : { source: given.source, flags: given.flags };

export function revive(pattern: Pattern): string | RegExp {
  return typeof pattern === 'string' ? pattern : new RegExp(pattern.source, pattern.flags.replace('g', ''));
}

/** Whether a file matches a regular expression, or a glob that counts from the root. */
export function matches(file: string, pattern: Pattern, root: string): boolean {
  const [path, revived] = [file.replaceAll('\\', '/'), revive(pattern)];
  if (typeof revived !== 'string') return revived.test(path);
  return [relativePath(root, file), path].some((name) => loadPicomatch().isMatch(name, revived, { dot: true }));
}

/** Makes a function that applies the first alias that fits a specifier, as @rollup/plugin-alias does. */
export function createAliasing(aliases: Alias[]): (specifier: string) => string | undefined {
  const rules = aliases.map(({ find, replacement }) => ({ find: revive(find), replacement }));
  return (specifier) => {
    const rule = rules.find(({ find }) =>
      typeof find === 'string' ? specifier === find || specifier.startsWith(`${find}/`) : find.test(specifier),
    );
    return rule && specifier.replace(rule.find, rule.replacement);
  };
}
