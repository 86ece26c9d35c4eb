// What earlier runs found: how long each file took, and which tests failed. It is part of the disposable cache.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomically } from '../../platform/write-atomically.js';
import type { Report, TestResult } from '../../protocol/events.js';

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

/** An earlier failure stands until its test passes, or a run that leaves nothing out no longer has it. */
export function saveHistory(root: string, history: History, { files, tests }: Report, isPartial: boolean): void {
  const before = new Map(history);
  for (const { file, durationMs } of files) {
    const known = isPartial ? history.get(file) : undefined;
    history.set(file, { ms: Math.max(durationMs, known?.ms ?? 0), failed: known?.failed ?? [] });
  }
  const stillFails = ({ file, name, status, skipReason }: TestResult): boolean =>
    status === 'failed' ||
    (status === 'skipped' &&
      /^(not run|needs --level|another test)/.test(skipReason ?? '') &&
      !!before.get(file)?.failed.includes(name));
  for (const { file, name, status } of isPartial ? tests : []) {
    const entry = history.get(file);
    if (entry && status === 'passed') entry.failed = entry.failed.filter((other) => other !== name);
  }
  for (const { file, name } of tests.filter(stillFails)) {
    const entry = history.get(file);
    if (entry && !entry.failed.includes(name)) entry.failed = [...entry.failed, name];
  }
  try {
    writeAtomically(pathOf(root), JSON.stringify([...history]));
  } catch {
    // The cache is read-only.
  }
}
