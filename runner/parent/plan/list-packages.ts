// The packages that npm, Yarn or pnpm would find from a root.
import { readdirSync, realpathSync } from 'node:fs';
import { join, posix } from 'node:path';
import { bundlePath } from '../../../compiler/installation.js';
import { lazily, loadPicomatch } from '../../../compiler/lazy.js';
import { nearestPackage } from '../../../compiler/project/package.js';
import { isFile, readText } from '../../../compiler/project/read-text.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import { isFolder } from './folders.js';

const loadYaml = lazily<Pick<typeof import('yaml'), 'parse'>>(bundlePath('yaml'));

const GLOB = /[*?{}()[\]]/;

function verifyList(list: unknown, place: string): string[] {
  if (Array.isArray(list) && list.every((item) => typeof item === 'string')) return list;
  throw new UsageError(`${place} must be a list of folders or globs, not ${JSON.stringify(list)}`);
}

/** pnpm's file may hold nothing but settings. */
function pnpmList(file: string): string[] | undefined {
  let list: unknown;
  try {
    list = loadYaml().parse(readText(file).replace(/\r\n?/g, '\n'), { merge: true })?.packages;
  } catch (error) {
    throw new UsageError(`${file} cannot be read: ${(error as Error).message.replace(/:?\n[\s\S]*/, '')}`);
  }
  return list === undefined || list === null ? undefined : verifyList(list, `"packages" in ${file}`);
}

function patternsOf(root: string): string[] {
  const file = join(root, 'pnpm-workspace.yaml');
  const forPnpm = isFile(file) ? pnpmList(file) : undefined;
  if (forPnpm || !isFile(join(root, 'package.json'))) return forPnpm ?? [];
  const given = nearestPackage(root)?.contents.workspaces ?? [];
  // Yarn also takes { packages, nohoist }.
  const list = typeof given === 'object' && !Array.isArray(given) ? (Reflect.get(given, 'packages') ?? []) : given;
  return verifyList(list, `"workspaces" in ${join(root, 'package.json')}`);
}

/** The folders below `root` that may match a pattern's segments, by their paths from it. */
function candidates(root: string, path: string, segments: string[]): string[] {
  const [segment, ...rest] = segments;
  if (segment === undefined) return [path];
  if (!GLOB.test(segment)) return candidates(root, posix.join(path, segment), rest);
  if (!isFolder(join(root, path))) return [];
  const below = readdirSync(join(root, path), { withFileTypes: true })
    .filter((entry) => !entry.isFile() && !/^(\.|node_modules$|bower_components$)/.test(entry.name))
    // Links may lead in a circle.
    .filter((entry) => segment !== '**' || entry.isDirectory())
    .flatMap(({ name }) => candidates(root, posix.join(path, name), segment === '**' ? segments : rest));
  return segment === '**' ? [...candidates(root, path, rest), ...below] : below;
}

function expand(root: string, pattern: string): string[] {
  if (!GLOB.test(pattern) || isFolder(join(root, pattern))) return [pattern];
  const segments = pattern.split('/');
  // A choice in braces may span folders.
  const spans = /\{[^}]*\//.test(pattern);
  const first = segments.findIndex((segment) => GLOB.test(segment));
  const paths = candidates(root, '.', spans ? [...segments.slice(0, first), '**'] : segments);
  const isPlain = segments.every((segment) => /^\*\*?$/.test(segment) || !GLOB.test(segment));
  return isPlain ? paths : paths.filter((path) => loadPicomatch().isMatch(path, pattern));
}

/** The real paths of a root's packages, in order. */
export function packagesOf(root: string): string[] {
  const paths = new Set<string>();
  const patterns = patternsOf(root).map((text) => ({
    isNegated: text.startsWith('!'),
    pattern: posix.normalize(text.replace(/^!?\/?/, '').replaceAll('\\', '/')).replace(/\/(package\.json)?$/, ''),
  }));
  for (const { pattern, isNegated } of patterns)
    if (!isNegated) for (const path of expand(root, pattern)) paths.add(path);
  for (const [index, { pattern, isNegated }] of patterns.entries()) {
    if (!isNegated) continue;
    // A package that is named again further down stays.
    const named = new Set(patterns.slice(index).map((later) => !later.isNegated && later.pattern));
    for (const path of paths) if (!named.has(path) && loadPicomatch().isMatch(path, pattern)) paths.delete(path);
  }
  const folders = [...paths].map((path) => join(root, path)).filter((folder) => isFile(join(folder, 'package.json')));
  return [...new Set(folders.map((folder) => realpathSync.native(folder)))].filter((folder) => folder !== root).sort();
}
