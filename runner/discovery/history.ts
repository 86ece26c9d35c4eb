// What earlier runs found: how long each file took, and which tests failed. It is part of the disposable cache.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from '../events.js';
import { writeAtomically } from '../write-atomically.js';

export type History = Map<string, { ms: number; failed: string[] }>;

export function cacheFolderOf(root: string): string {
  return join(root, 'node_modules', '.cache', 'everycheck');
}

const pathOf = (root: string): string => join(cacheFolderOf(root), 'history.json');

export function readHistory(root: string): History {
  try {
    const history: History = new Map(JSON.parse(readFileSync(pathOf(root), 'utf8')));
    return new Map([...history].filter(([, { ms, failed }]) => typeof ms === 'number' && Array.isArray(failed)));
  } catch {
    return new Map();
  }
}

/** `isPartial` says that the run may have left out tests of its files, whose failures then still stand. */
export function saveHistory(root: string, history: History, { files, tests }: Report, isPartial: boolean): void {
  for (const { file, durationMs } of files) {
    const known = isPartial ? history.get(file) : undefined;
    history.set(file, { ms: Math.max(durationMs, known?.ms ?? 0), failed: known?.failed ?? [] });
  }
  for (const { file, name, status } of tests) {
    const entry = history.get(file);
    if (entry && status === 'failed') entry.failed = [...new Set([...entry.failed, name])];
    else if (
      entry?.failed.length &&
      status === 'passed' &&
      !tests.some((other) => other.status === 'failed' && other.name === name)
    ) {
      entry.failed = entry.failed.filter((other) => other !== name);
    }
  }
  try {
    writeAtomically(pathOf(root), JSON.stringify([...history]));
  } catch {
    // The cache is read-only.
  }
}
