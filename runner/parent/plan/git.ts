// What git knows of the project's files. Paths are absolute.
import { execFileSync } from 'node:child_process';
import { lstatSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../../../compiler/project/usage-error.js';

export interface GitChange {
  file: string;
  /** `edited` is also a file that was added and staged. A link or submodule is that, whatever happened to it. */
  kind: 'edited' | 'untracked' | 'deleted' | 'link' | 'submodule';
}

/** What a git command prints. */
export function git(cwd: string, words: string[], explain?: () => string): string {
  try {
    return execFileSync('git', words, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 });
  } catch (error) {
    const { stderr, message } = error as { stderr?: string; message: string };
    const cause = (stderr || explain?.() || message).trim().split('\n')[0];
    throw new UsageError(`--changed could not ask git: ${cause}`);
  }
}

/** Where this branch left the reference, so that what has happened there since does not count. */
export function baseOf(top: string, reference: string): string {
  try {
    return git(top, ['merge-base', reference, 'HEAD'], () => `${reference} and HEAD have no common ancestor`).trim();
  } catch (error) {
    if (git(top, ['rev-parse', '--is-shallow-repository']).trim() !== 'true') throw error;
    const advice = 'fetch its history with "git fetch --unshallow", or "fetch-depth: 0" on GitHub Actions';
    throw new UsageError(`${(error as Error).message}. This is a shallow clone: ${advice}`);
  }
}

/** The changes since a reference, and all the files of which git would have seen one. */
export function askGit(root: string, reference: string): { changes: GitChange[]; visible: Set<string> } {
  if (reference.startsWith('-')) throw new UsageError(`--changed needs a git reference, not "${reference}"`);
  const top = realpathSync.native(git(root, ['rev-parse', '--show-toplevel']).trim());
  const list = (...words: string[]): string[] =>
    git(top, ['ls-files', '-z', ...words])
      .split('\0')
      .slice(0, -1);
  const diff = git(top, [
    'diff',
    '--raw',
    '--no-renames',
    '--ignore-submodules=none',
    '-z',
    baseOf(top, reference),
    '--',
  ]);
  const changes: GitChange[] = [];
  for (const [, modes = '', status, name = ''] of diff.matchAll(/:(\d+ \d+) \S+ \S+ (\w+)\0([^\0]+)\0/g)) {
    const special = modes.includes('160000') ? 'submodule' : modes.includes('120000') ? 'link' : undefined;
    changes.push({ file: resolve(top, name), kind: special ?? (status === 'D' ? 'deleted' : 'edited') });
  }
  const untracked = list('--others', '--exclude-standard');
  for (const name of untracked) {
    const file = resolve(top, name);
    const isLink = lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
    changes.push({ file, kind: isLink ? 'link' : name.endsWith('/') ? 'submodule' : 'untracked' });
  }
  return {
    changes,
    visible: new Set([...list('--recurse-submodules'), ...untracked].map((name) => resolve(top, name))),
  };
}
