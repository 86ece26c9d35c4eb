// Shows each call of `node:fs` that takes a path to an observer: in its sync, callback and promise forms, and so in
// streams too.

import { fileURLToPath } from 'node:url';
import type { PathQuestion } from '../../../protocol/inputs.js';
import { observeCalls } from './observe-calls.js';

export interface FileObserver {
  read(question: PathQuestion, path: string): void;
  /** Is told before the path is changed. */
  write(path: string): void;
  /** A folder is about to be made, if there is none. */
  makeFolder(path: string): void;
  /** A folder with a new name that begins with this is about to be made. */
  makeTemporary(prefix: string): void;
  giveUp(reason: string): void;
}

type Use = PathQuestion | 'write' | 'makeFolder' | 'makeTemporary' | undefined;

/** The low bits of a number say how a file is opened, and 0 is for reading alone. */
function opensToWrite(flags: unknown): boolean {
  return typeof flags === 'number' ? (flags & 3) !== 0 : typeof flags === 'string' && /[wa+]/.test(flags);
}

/** What each call does with its first arguments. */
const CALLS: Record<string, (given: unknown[]) => Use[]> = {
  access: () => ['type'],
  exists: () => ['type'],
  // A test may look at the size.
  stat: () => ['content'],
  lstat: () => ['content'],
  readFile: () => ['content'],
  openAsBlob: () => ['content'],
  open: (given) => [opensToWrite(given[1]) ? 'write' : 'content'],
  readlink: () => ['link'],
  realpath: () => ['link'],
  readdir: (given) => [Object(given[1]).recursive ? 'tree' : 'names'],
  opendir: (given) => [Object(given[1]).recursive ? 'tree' : 'names'],
  copyFile: () => ['content', 'write'],
  cp: () => ['tree', 'write'],
  link: () => ['content', 'write'],
  symlink: () => [undefined, 'write'],
  rename: () => ['write', 'write'],
  mkdir: () => ['makeFolder'],
  mkdtemp: () => ['makeTemporary'],
  mkdtempDisposable: () => ['makeTemporary'],
  ...Object.fromEntries(
    ['writeFile', 'appendFile', 'truncate', 'unlink', 'rm', 'rmdir'].map((name) => [name, (): Use[] => ['write']]),
  ),
};

/** Nothing for a descriptor or a handle, whose path was seen when it was opened. */
function pathOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  const { href } = Object(value);
  return typeof href === 'string' && href.startsWith('file:') ? fileURLToPath(href) : undefined;
}

function report(observer: FileObserver, uses: Use[], given: unknown[]): void {
  for (const [index, use] of uses.entries()) {
    const path = use && pathOf(given[index]);
    if (!use || !path) continue;
    if (use === 'write' || use === 'makeFolder' || use === 'makeTemporary') observer[use](path);
    else observer.read(use, path);
  }
}

/** `owner` is `node:fs` or `node:fs/promises`. `observerOf` gives nothing while no test is at work. */
export function observeFileSystem(owner: object, observerOf: () => FileObserver | undefined): void {
  const observe = (holder: object, method: string, usesOf: (given: unknown[]) => Use[]): void =>
    observeCalls(holder, method, observerOf, (observer, given) => report(observer, usesOf(given), given));
  for (const [name, usesOf] of Object.entries(CALLS)) {
    for (const method of [name, `${name}Sync`]) {
      observe(Object(Reflect.get(owner, method)), 'native', usesOf);
      observe(owner, method, usesOf);
    }
  }
  for (const method of ['glob', 'globSync'])
    observeCalls(owner, method, observerOf, (observer) => observer.giveUp('called fs.glob'));
}

/** Observes only `fs.createReadStream` and `fs.promises`. */
export function observeStreamsAndPromises(fs: object, observerOf: () => FileObserver | undefined): void {
  observeFileSystem(Reflect.get(fs, 'promises'), observerOf);
  observeCalls(fs, 'createReadStream', observerOf, (observer, given) => report(observer, ['content'], given));
}
