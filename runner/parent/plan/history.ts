// What earlier runs found: how long each file took, and which tests failed. It is part of the disposable cache.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../platform/write-atomically.js';
import type { Report, TestResult } from '../../protocol/events.js';
import { groupBy } from '../../protocol/group-by.js';

export type History = Map<string, { ms: number; failed: string[] }>;

/** Two projects may run the same file, with different results. */
export function historyKey({ file, project }: { file: string; project?: string | null | undefined }): string {
  return project === undefined || project === null ? file : `${file}\0${project}`;
}

export function cacheFolderOf(root: string): string {
  return join(root, 'node_modules', '.cache', 'everycheck');
}

export function historyFileOf(root: string): string {
  return join(cacheFolderOf(root), 'history.json');
}

export function readHistory(path: string | undefined): History {
  try {
    const history: History = new Map(JSON.parse(readFileSync(path ?? '', 'utf8')));
    return new Map([...history].filter(([, { ms, failed }]) => typeof ms === 'number' && Array.isArray(failed)));
  } catch {
    return new Map();
  }
}

/** An earlier failure stands until its test passes, or a run that leaves nothing out no longer has it. */
export function saveHistory(path: string, history: History, { files, tests }: Report, isPartial: boolean): void {
  const testsByFile = groupBy(tests, historyKey);
  for (const { durationMs, ...result } of files) {
    const file = historyKey(result);
    const known = history.get(file);
    const before = new Set(known?.failed);
    const stillFails = ({ name, status, skipReason = '' }: TestResult): boolean =>
      status === 'failed' || (/^(not run|needs --level|another test)/.test(skipReason) && before.has(name));
    const own = testsByFile.get(file) ?? [];
    const failed = new Set(isPartial ? before : []);
    for (const { name, status } of own) if (status === 'passed') failed.delete(name);
    for (const { name } of own.filter(stillFails)) failed.add(name);
    history.set(file, { ms: Math.max(durationMs, (isPartial && known?.ms) || 0), failed: [...failed] });
  }
  try {
    writeAtomically(path, JSON.stringify([...history]));
  } catch {
    // The cache is read-only.
  }
}
