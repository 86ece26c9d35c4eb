// Vitest's defaults, and Vite's ways to merge configurations and read variables, without either being installed.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { isFile } from '../../../../compiler/project/read-text.js';
import { loadLibraries } from './libraries.js';

// biome-ignore lint/suspicious/noExplicitAny: a configuration is the user's code, for any of five versions
export type Configuration = Record<string, any>;

export const DEFAULT_INCLUDE = ['**/*.{test,spec}.?(c|m)[jt]s?(x)'];
export const DEFAULT_TYPE_TESTS = ['**/*.{test,spec}-d.?(c|m)[jt]s?(x)'];

export function defaultExcludeOf(version: number): string[] {
  if (version >= 4) return ['**/node_modules/**', '**/.git/**'];
  return [
    '**/node_modules/**',
    '**/dist/**',
    '**/cypress/**',
    '**/.{idea,git,cache,output,temp}/**',
    '**/{karma,rollup,webpack,vite,vitest,jest,ava,babel,nyc,cypress,tsup,build,eslint,prettier}.config.*',
  ];
}

/** Aliases as a list, in whichever form they were given. */
export function aliasListOf(aliases: unknown): Configuration[] {
  if (Array.isArray(aliases)) return aliases;
  return Object.entries(aliases ?? {}).map(([find, replacement]) => ({ find, replacement }));
}

export function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

export const isPlain = (value: unknown): boolean => Object.prototype.toString.call(value) === '[object Object]';

/** Vite's merge: lists add up, objects merge, and later aliases come first. */
export function mergeConfig(base: Configuration, overrides: Configuration): Configuration {
  if (typeof base === 'function' || typeof overrides === 'function')
    throw new Error('Cannot merge config in form of callback');
  const merged = { ...base };
  for (const [key, value] of Object.entries(overrides ?? {})) {
    const known = merged[key];
    if (value === undefined || value === null) continue;
    if (known === undefined || known === null) merged[key] = value;
    else if (isPlain(known) && isPlain(value)) merged[key] = mergeConfig(known, value);
    else if (key === 'alias') merged[key] = [...aliasListOf(value), ...aliasListOf(known)];
    else merged[key] = Array.isArray(known) || Array.isArray(value) ? [known, value].flat() : value;
  }
  return merged;
}

/** The files of variables that exist for a mode, the one that wins last. */
export function envFilesOf(mode: string, folder: string): string[] {
  return ['', '.local', `.${mode}`, `.${mode}.local`].map((end) => join(folder, `.env${end}`)).filter(isFile);
}

/** The variables with one of the prefixes, from those files and from the process. */
export function loadEnv(mode: string, folder: string, prefixes: string | string[] = 'VITE_'): Record<string, string> {
  const texts = envFilesOf(mode, folder).map((file) => readFileSync(file, 'utf8'));
  const stored: Record<string, string> = Object.assign({}, ...texts.map(parseEnv));
  if (texts.length > 0) loadLibraries().expand({ parsed: stored, processEnv: { ...process.env } as typeof stored });
  const all = Object.entries({ ...stored, ...process.env }) as [string, string][];
  return Object.fromEntries(all.filter(([name]) => [prefixes].flat().some((prefix) => name.startsWith(prefix))));
}
