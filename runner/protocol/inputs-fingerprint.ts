// Answers a question about a path with a short hash. The answer is the same in any copy of a project.

import { hash } from 'node:crypto';
import { type Dirent, lstatSync, readdirSync, readFileSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import type { PathQuestion } from './inputs.js';

/** Held now, since a worker observes the calls of this function. */
const realPath = realpathSync.native;

export const MISSING = 'missing';

export function shortHash(data: string | Uint8Array): string {
  return hash('sha256', data, 'base64url').slice(0, 16);
}

const ROOT_MARK = '<everycheck root>';
const inJson = (path: string): string => JSON.stringify(path).slice(1, -1);

/** A line of JSON as it is in every copy of the project. */
export const withoutRoot = (json: string, root: string): string => json.replaceAll(inJson(root), ROOT_MARK);
export const withRoot = (json: string, root: string): string => json.replaceAll(ROOT_MARK, () => inJson(root));
export const hashOfAnswer = (json: string, root: string): string => shortHash(withoutRoot(json, root));

const markOf = (entry: Dirent): string => (entry.isDirectory() ? '/' : entry.isSymbolicLink() ? '@' : '');

/** Each path is asked about once, so use an instance only while the disk is taken to stand still. */
export class Fingerprints {
  private readonly answers = new Map<string, string>();
  private readonly listings = new Map<string, Dirent[]>();

  /** `path` is absolute. */
  of(question: PathQuestion, path: string): string {
    const key = `${question} ${path}`;
    const answer = this.answers.get(key) ?? this.ask(question, path);
    this.answers.set(key, answer);
    return answer;
  }

  private ask(question: PathQuestion, path: string): string {
    try {
      return this[question](path);
    } catch (error) {
      const { code = 'error' } = error as NodeJS.ErrnoException;
      return code === 'ENOENT' || code === 'ENOTDIR' ? MISSING : code;
    }
  }

  private entriesOf(folder: string): Dirent[] {
    const entries =
      this.listings.get(folder) ??
      readdirSync(folder, { withFileTypes: true }).sort((left, right) => (left.name < right.name ? -1 : 1));
    this.listings.set(folder, entries);
    return entries;
  }

  private type(path: string): string {
    const stats = statSync(path, { throwIfNoEntry: false });
    return !stats ? MISSING : stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'special';
  }

  /** Reading a pipe or a device would block, or take what the test is to get. */
  private content(path: string): string {
    const type = this.of('type', path);
    return type === 'file' ? shortHash(readFileSync(path)) : type;
  }

  /** The other bits depend on who made the copy. */
  private mode(path: string): string {
    const type = this.of('type', path);
    return type === MISSING ? type : `${type} ${(statSync(path).mode >> 6) & 7}`;
  }

  /** The way from the path to the real one, so a link in any of its folders counts too. */
  private link(path: string): string {
    const isThere = this.of('type', path) !== MISSING;
    if (!isThere && !lstatSync(path, { throwIfNoEntry: false })) return MISSING;
    const way = isThere ? relative(path, realPath(path)) : readlinkSync(path);
    return way && shortHash(way.replaceAll('\\', '/'));
  }

  private names(folder: string): string {
    return shortHash(this.entriesOf(folder).reduce((text, entry) => `${text}${entry.name}${markOf(entry)}\n`, ''));
  }

  private tree(path: string): string {
    if (this.of('type', path) !== 'folder') return this.of('content', path);
    const describe = (entry: Dirent): string =>
      `${entry.name} ${this.of(entry.isSymbolicLink() ? 'content' : 'tree', join(path, entry.name))}`;
    return shortHash(this.entriesOf(path).map(describe).join('\n'));
  }

  private stem(path: string): string {
    const [folder, stem] = [dirname(path), basename(path)];
    const prefix = `${stem}.`;
    const found = (this.of('type', folder) === 'folder' ? this.entriesOf(folder) : [])
      .filter(({ name }) => name === stem || name.startsWith(prefix))
      .map(
        (entry) => entry.name + (entry.isSymbolicLink() ? this.of('link', join(folder, entry.name)) : markOf(entry)),
      );
    return found.length > 0 ? shortHash([this.of('link', folder), ...found].join('\n')) : MISSING;
  }
}

/** Whether a change to a file could alter the answer to a question. Both paths are absolute. */
export function bearsOn(change: string, question: PathQuestion, path: string): boolean {
  if (change === path) return true;
  return change.startsWith(path + sep) ? question !== 'content' : question === 'stem' && change.startsWith(`${path}.`);
}
