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

/** What a call does with one path. */
type Use = PathQuestion[] | 'write' | 'makeFolder' | 'makeTemporary';

/** The low bits of a number say how a file is opened, and 0 is for reading alone. */
function opensToWrite(flags: unknown): boolean {
  return typeof flags === 'number' ? (flags & 3) !== 0 : typeof flags === 'string' && /[wa+]/.test(flags);
}

const listing = (given: unknown[]): Use[] => [[Object(given[1]).recursive ? 'tree' : 'names']];
const forEach = (names: string, uses: Use[]) => Object.fromEntries(names.split(' ').map((name) => [name, () => uses]));

/** What each call does with its first arguments. */
const CALLS: Record<string, (given: unknown[]) => Use[]> = {
  ...forEach('exists chmod chown utimes lchown lutimes statfs', [['type']]),
  ...forEach('readFile openAsBlob', [['content']]),
  ...forEach('readlink realpath', [['link']]),
  ...forEach('writeFile appendFile truncate unlink rm rmdir', ['write']),
  ...forEach('mkdtemp mkdtempDisposable', ['makeTemporary']),
  ...forEach('copyFile link', [['content', 'mode'], 'write']),
  access: () => [['mode']],
  // A test may look at the size.
  stat: () => [['content', 'mode']],
  lstat: () => [['content', 'mode', 'link']],
  open: (given) => [opensToWrite(given[1]) ? 'write' : ['content']],
  readdir: listing,
  opendir: listing,
  cp: () => [['tree'], 'write'],
  rename: () => ['write', 'write'],
  mkdir: () => ['makeFolder'],
};

/** What is read after these calls cannot be told from their paths. */
const UNOBSERVABLE = ['glob', 'symlink', 'watch', 'watchFile'];

/** Nothing for a descriptor or a handle, whose path was seen when it was opened. */
function pathOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  const { href } = Object(value);
  return typeof href === 'string' && href.startsWith('file:') ? fileURLToPath(href) : undefined;
}

function report(observer: FileObserver, uses: Use[], given: unknown[]): void {
  for (const [index, use] of uses.entries()) {
    const path = pathOf(given[index]);
    if (!path) continue;
    if (typeof use === 'string') observer[use](path);
    else for (const question of use) observer.read(question, path);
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
  for (const name of UNOBSERVABLE)
    for (const method of [name, `${name}Sync`])
      observeCalls(owner, method, observerOf, (observer) => observer.giveUp(`called fs.${name}`));
}
