import { dirname, normalize } from 'node:path';
import { watch } from 'chokidar';
import { isPassedOver } from '../../../compiler/project/walk.js';
import { isOwnWrite, isWithin } from '../../api.js';

export type Change = 'add' | 'change' | 'unlink';

/** An editor's one save is often several writes. */
const SETTLE_MS = 10;

export interface Changes {
  /** Resolves as soon as there is something to take. Only the latest call is answered. */
  arrival(): Promise<void>;
  /** What has changed since the last call. */
  take(): Map<string, Change>;
  /** Also watches these files, wherever they lie. */
  include(files: Set<string>): void;
}

export async function watchChanges(root: string): Promise<Changes> {
  const included = new Set<string>();
  const isOutside = (path: string, isFolder: boolean): boolean => {
    const folder = isFolder ? path : dirname(path);
    if (path === root || folder === root) return false;
    return !isWithin(folder, root) || isPassedOver(folder, root) || isOutside(folder, false);
  };
  const watcher = watch(root, {
    ignoreInitial: true,
    // chokidar's own handling of editors that save by renaming waits 100 ms.
    atomic: false,
    // It asks with forward slashes on Windows too.
    ignored: (path, stats) => !included.has(normalize(path)) && isOutside(normalize(path), !!stats?.isDirectory()),
  });
  let pending = new Map<string, Change>();
  let timer: NodeJS.Timeout | undefined;
  let wake: (() => void) | undefined;
  const note = (change: Change, file: string): void => {
    if (isOwnWrite(file)) return;
    if (pending.get(file) !== 'add') pending.set(file, change);
    clearTimeout(timer);
    timer = setTimeout(() => pending.size > 0 && wake?.(), SETTLE_MS);
  };
  for (const change of ['add', 'change', 'unlink'] as const) watcher.on(change, (file) => note(change, file));
  watcher.on('error', (error) => process.stderr.write(`everycheck: watching failed: ${(error as Error).message}\n`));
  await new Promise<void>((resolve) => watcher.once('ready', resolve));

  return {
    arrival: () =>
      new Promise((resolve) => {
        wake = resolve;
        if (pending.size > 0) resolve();
      }),
    take() {
      const changes = pending;
      pending = new Map();
      return changes;
    },
    include(files) {
      for (const file of files) {
        if (included.has(file) || !isOutside(file, false)) continue;
        included.add(file);
        watcher.add(file);
      }
    },
  };
}
