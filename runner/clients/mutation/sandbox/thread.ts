// Makes or removes one large copy, so that several are dealt with side by side. This is the entry of a bundle of its own.
import { workerData } from 'node:worker_threads';
import { synchronize } from './copy.js';
import type { FolderEntry } from './file-tree.js';

const { folder, tree } = workerData as { folder: string; tree: FolderEntry | undefined };
synchronize(folder, tree);
