// `--changed`: the test files that a change in git reaches through imports.
import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { loadCompiler } from '../../../compiler/lazy.js';
import { isInNodeModules, isScript, relativePath } from '../../../compiler/project/paths.js';
import { readText } from '../../../compiler/project/read-text.js';
import { resolveModule } from '../../../compiler/project/resolve.js';
import { UsageError } from '../../../compiler/project/usage-error.js';

/** Files that bear on every test. */
export function isSettingsFile(file: string): boolean {
  return /[\\/](package(-lock)?\.json|tsconfig[^\\/]*\.json|pnpm-lock\.yaml|yarn\.lock)$/.test(file);
}

function changedFiles(root: string, reference: string): Set<string> {
  const git = (cwd: string, ...words: string[]): string => {
    try {
      return execFileSync('git', words, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 });
    } catch (error) {
      const { stderr, message } = error as { stderr?: string; message: string };
      throw new UsageError(`--changed could not ask git: ${(stderr || message).trim().split('\n')[0]}`);
    }
  };
  if (reference.startsWith('-')) throw new UsageError(`--changed needs a git reference, not "${reference}"`);
  const top = realpathSync.native(git(root, 'rev-parse', '--show-toplevel').trim());
  // From where this branch left the reference, so that what has happened there since does not count.
  const base = git(top, 'merge-base', reference, 'HEAD').trim();
  const listed =
    git(top, 'diff', '--name-only', '--no-renames', '-z', base, '--') +
    git(top, 'ls-files', '--others', '--exclude-standard', '-z');
  return new Set(listed.split('\0').flatMap((name) => (name && !isInNodeModules(name) ? resolve(top, name) : [])));
}

/** A file's imports, or nothing where they cannot all be known, in which case any change may reach it. */
function dependenciesOf(file: string, root: string): string[] | undefined {
  if (!isScript(file)) return [];
  try {
    const { specifiers, isComplete } = loadCompiler().importsOf(readText(file), file);
    const files = specifiers
      .filter((specifier) => !isBuiltin(specifier) && !/^everycheck(\/|$)/.test(specifier))
      .map((specifier) => resolveModule(specifier, file, 'import') ?? resolveModule(specifier, file, 'require'));
    if (!isComplete || files.includes(undefined)) return undefined;
    return (files as string[]).filter((other) => !isInNodeModules(relativePath(root, other)));
  } catch {
    return undefined;
  }
}

export function reachedByChanges(tests: string[], setUps: string[], root: string, reference: string): Set<string> {
  const changed = changedFiles(root, reference);
  if (changed.size === 0) return changed;
  const importers = new Map<string, string[]>([...tests, ...setUps].map((file) => [file, []]));
  const reached = new Set(changed);
  for (const [file] of importers) {
    const dependencies = dependenciesOf(file, root);
    if (!dependencies) reached.add(file);
    for (const dependency of dependencies ?? [])
      importers.set(dependency, [...(importers.get(dependency) ?? []), file]);
  }
  for (const file of reached) for (const importer of importers.get(file) ?? []) reached.add(importer);
  const reachesAll = [...changed].some(isSettingsFile) || setUps.some((file) => reached.has(file));
  return reachesAll ? new Set(tests) : reached;
}
