// The paths that one test file reads and writes.

import { statSync } from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { SafeMap } from '../../../engine/unpatched.js';
import type { PathQuestion } from '../../../protocol/inputs.js';
import { Fingerprints, MISSING } from '../../../protocol/inputs-fingerprint.js';
import type { FileObserver } from './file-system.js';

/** A question about an absolute path, and the answer when it was first asked. */
export interface Reading {
  question: PathQuestion;
  path: string;
  answer: string;
  /** The runner asked, so the path moves with the project even if it lies outside the root. */
  isOfLoader: boolean;
}

const { now } = Date;

export const isInside = (folder: string, path: string): boolean => path === folder || path.startsWith(folder + sep);

export function readingOf(question: PathQuestion, path: string, isOfLoader: boolean): Reading {
  return { question, path, answer: new Fingerprints().of(question, path), isOfLoader };
}

function changeTimeOf(path: string): number {
  try {
    return statSync(path).ctimeMs;
  } catch {
    return 0;
  }
}

export class FileInputs implements FileObserver {
  unobservable: string | undefined;
  private readonly readings = new SafeMap<string, Reading>();
  /** What the file has written is no input from then on. Each path has what lay there before. */
  private readonly written = new Map<string, Reading>();
  private readonly temporaryPrefixes: string[] = [];
  private readonly start = now();

  constructor(readonly root: string) {}

  giveUp(reason: string): void {
    this.unobservable ??= reason;
  }

  /** Whether the file itself has made what lies at a path. */
  isOwn(path: string): boolean {
    const isTemporary = (prefix: string): boolean => {
      const folder = path.slice(0, prefix.length + 6);
      const fits = path.startsWith(prefix) && /^[A-Za-z0-9]{6}$/.test(folder.slice(prefix.length));
      return fits && isInside(folder, path) && !isInside(folder, this.root);
    };
    if (this.temporaryPrefixes.some(isTemporary)) return true;
    for (let outer = path; this.written.size > 0 && dirname(outer) !== outer; outer = dirname(outer))
      if (this.written.has(outer)) return true;
    return false;
  }

  hasRead(question: PathQuestion, path: string): boolean {
    return this.readings.has(`${question} ${path}`);
  }

  read(question: PathQuestion, given: string, isOfLoader = false): void {
    const path = resolve(given);
    const key = `${question} ${path}`;
    if (this.readings.has(key) || this.isOwn(path)) return;
    const reading = readingOf(question, path, isOfLoader);
    if (reading.answer === 'special' && !/^\/dev\/(null|zero|u?random)$/.test(path)) this.giveUp(`read ${path}`);
    this.readings.set(key, reading);
  }

  write(given: string): void {
    const path = resolve(given);
    if (!this.isOwn(path)) this.written.set(path, readingOf('tree', path, false));
  }

  makeFolder(path: string): void {
    if (new Fingerprints().of('type', resolve(path)) === MISSING) this.write(path);
    else this.read('type', path);
  }

  makeTemporary(prefix: string): void {
    this.temporaryPrefixes.push(resolve(`${prefix}X`).slice(0, -1));
  }

  /** What the file leaves in the project must still be there for it to be passed over, since others may read it. */
  writes(): Reading[] {
    return [...this.written.values()].flatMap((before) => {
      if (isInside(this.root, before.path)) return [before, readingOf('tree', before.path, false)];
      return before.answer === MISSING ? [] : before;
    });
  }

  /** Call when the file has ended. */
  reads(): Reading[] {
    for (const { question, path, answer } of this.readings.values()) {
      const holdsData = question === 'names' || question === 'tree' || (question === 'content' && answer !== 'folder');
      // `Date.now` rounds down.
      if (holdsData && changeTimeOf(path) >= this.start + 1 && !this.isOwn(path))
        this.giveUp(`read ${path}, which changed while it ran`);
    }
    return [...this.readings.values()];
  }
}
