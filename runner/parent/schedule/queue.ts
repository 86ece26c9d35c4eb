// Decides which files a worker gets next.
import { type Assignment, type RunOptions, workerKey } from '../../protocol/messages.js';
import type { Project } from '../config/workspace.js';
import type { Launch } from './worker-process.js';

/** Waking the parent costs about as much as a small file does, so quick files are handed out several at a time. */
const LARGEST_BATCH = 10;

/** How the files of one project are run. */
export interface Terms {
  /** What differs from the options of the run. */
  options: Partial<RunOptions>;
  launch: Launch;
  failsOnWarning: boolean;
  /** How many more workers may have its files at this moment. Projects of one configuration share it. */
  room: { workers: number };
  retreatFor?: Project<unknown>['retreatFor'];
}

const kinds = new WeakMap<Launch, string>();

/** The same text for all projects that one worker can serve. */
export function kindOf({ options, launch }: Terms, runOptions: RunOptions): string {
  const { env, nodeFlags, folder } = launch;
  const start = (): unknown[] => [env === process.env || env, nodeFlags, nodeFlags.length > 0 && folder];
  const kind = kinds.get(launch) ?? JSON.stringify([workerKey({ ...runOptions, ...options }), start()]);
  kinds.set(launch, kind);
  return kind;
}

/** Takes from the queue some files of one project that has room, preferring those that need no new worker. */
export function takeBatch(
  queue: Assignment[],
  most: number,
  hasRoom: (assignment: Assignment) => boolean,
  fitsWorker: (assignment: Assignment) => boolean,
): Assignment[] {
  const fitting = queue.findIndex((assignment) => hasRoom(assignment) && fitsWorker(assignment));
  const start = fitting >= 0 ? fitting : queue.findIndex(hasRoom);
  const first = queue[start];
  if (!first) return [];
  const joins = (next: Assignment | undefined): boolean => !!next?.isQuick && next.project === first.project;
  let size = 1;
  while (size < Math.min(most, LARGEST_BATCH) && first.isQuick && joins(queue[start + size])) size++;
  return queue.splice(start, size);
}
