import { relative, sep } from 'node:path';
import { watch } from 'chokidar';
import { isPassedOver } from '../../../compiler/project/walk.js';
import { isOwnWrite } from '../snapshots/own-writes.js';
import type { Change } from './reach.js';

/** An editor's one save is often several writes. */
const SETTLE_MS = 10;

export interface Changes {
  /** Resolves with what has changed since the last call, as soon as anything has. */
  next(): Promise<Map<string, Change>>;
  /** Acts as if a file had changed. */
  touch(file: string): void;
  /** Also watches these files, wherever they lie. */
  include(files: Set<string>): void;
}

export async function watchChanges(root: string): Promise<Changes> {
  const included = new Set<string>();
  const isOutside = (path: string, isFolder: boolean): boolean => {
    const parts = relative(root, path).split(sep);
    return (isFolder ? parts : parts.slice(0, -1)).some(isPassedOver);
  };
  const watcher = watch(root, {
    ignoreInitial: true,
    // chokidar's own handling of editors that save by renaming waits 100 ms.
    atomic: false,
    ignored: (path, stats) => !included.has(path) && isOutside(path, !!stats?.isDirectory()),
  });
  let pending = new Map<string, Change>();
  let timer: NodeJS.Timeout | undefined;
  let wake: (() => void) | undefined;
  const note = (change: Change, file: string): void => {
    if (isOwnWrite(file)) return;
    if (pending.get(file) !== 'add') pending.set(file, change);
    clearTimeout(timer);
    timer = setTimeout(() => wake?.(), SETTLE_MS);
  };
  for (const change of ['add', 'change', 'unlink'] as const) watcher.on(change, (file) => note(change, file));
  watcher.on('error', (error) => process.stderr.write(`everycheck: watching failed: ${(error as Error).message}\n`));
  await new Promise<void>((resolve) => watcher.once('ready', resolve));

  return {
    async next() {
      while (pending.size === 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      const changes = pending;
      pending = new Map();
      return changes;
    },
    touch: (file) => note('change', file),
    include(files) {
      for (const file of files) {
        if (included.has(file) || !isOutside(file, false)) continue;
        included.add(file);
        watcher.add(file);
      }
    },
  };
}
