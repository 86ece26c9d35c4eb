import fs from 'node:fs';

// Held now, so that a test which replaces them cannot disturb loading.
const { readFileSync, statSync } = fs;

/** Decodes a file as editors save them: UTF-8, or UTF-16 with a byte order mark. The mark is dropped. */
export function decodeText(bytes: Buffer): string {
  const isUtf16 = bytes.length % 2 === 0 && bytes.length > 0;
  if (isUtf16 && bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (isUtf16 && bytes[0] === 0xfe && bytes[1] === 0xff) return Buffer.from(bytes).swap16().toString('utf16le', 2);
  return bytes.toString('utf8', bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0);
}

/** What was found at a path: a file's bytes, or only whether there is a file. */
export type DiskRead = readonly [path: string, found: Buffer | boolean];

/** A question to a server of the run, whose address is in the variable `server`, and its answer. Both survive JSON. */
export interface Exchange {
  server: string;
  question: object;
  answer: object;
}

export type PathRead = readonly [question: 'content' | 'type' | 'names', path: string];

/** Wants to know what the runner reads on behalf of a test file. */
export interface ReadListener {
  path(...read: PathRead): void;
  paths(reads: readonly PathRead[]): void;
  variable(name: string | undefined): void;
  search(specifier: string, folder: string, moduleFolders?: readonly string[]): void;
  exchange(exchange: Exchange): void;
  unobservable(reason: string): void;
}

let recorded: DiskRead[] | undefined;
let listener: ReadListener | undefined;

export function watchReads(next: ReadListener | undefined): void {
  listener = next;
}

/** Says that the runner relies on a file's content, on whether it exists, or on the names in a folder. */
export const noteDiskRead: ReadListener['path'] = (question, path) => listener?.path(question, path);
/** The same for what a tool has read once for many files. Give the same list each time. */
export const noteDiskReads: ReadListener['paths'] = (reads) => listener?.paths(reads);
/** Says that the runner relies on an environment variable or, without a name, on which there are. */
export const noteVariableRead: ReadListener['variable'] = (name) => listener?.variable(name);
/**
 * Says that the runner relies on where a specifier leads from a folder, without having asked the loader.
 * `moduleFolders` take the place of `node_modules`: each is a name, or an absolute path.
 */
export const noteSearch: ReadListener['search'] = (specifier, folder, moduleFolders) =>
  listener?.search(specifier, folder, moduleFolders);
/** Says that the runner relies on a server's answer. Give the same object each time that it does. */
export const noteExchange: ReadListener['exchange'] = (exchange) => listener?.exchange(exchange);
/** Says that the test file depends on more than can be observed. The reason is what it did, as in "started a process". */
export const noteUnobservable: ReadListener['unobservable'] = (reason) => listener?.unobservable(reason);

export function readText(file: string): string {
  // A file that cannot be read may be there later.
  if (recorded) isFile(file);
  noteDiskRead('content', file);
  const bytes = readFileSync(file);
  recorded?.push([file, bytes]);
  return decodeText(bytes);
}

function statsAsFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // A part of the path is a file, or the name is too long to exist.
    return false;
  }
}

export function isFile(path: string): boolean {
  noteDiskRead('type', path);
  const found = statsAsFile(path);
  recorded?.push([path, found]);
  return found;
}

/** Runs `work`, and lists what it asked of `readText` and `isFile`. */
export function recordReads<Result>(work: () => Result): [Result, DiskRead[]] {
  const outer = recorded;
  const reads: DiskRead[] = [];
  recorded = reads;
  try {
    return [work(), reads];
  } finally {
    recorded = outer;
    outer?.push(...reads);
  }
}

/** Whether the same read would find the same now. */
export function isUnchanged([path, found]: DiskRead): boolean {
  try {
    return typeof found === 'boolean' ? statsAsFile(path) === found : found.equals(readFileSync(path));
  } catch {
    return false;
  }
}

/** A file's text, or nothing if it cannot be read. Whoever loads it later says why. */
export function textOf(file: string): string {
  try {
    return readText(file);
  } catch {
    return '';
  }
}
