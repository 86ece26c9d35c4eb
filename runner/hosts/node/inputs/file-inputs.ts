// The paths that one test file reads and writes.

import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { SafeMap } from '../../../engine/unpatched.js';
import type { PathQuestion } from '../../../protocol/inputs.js';
import { Fingerprints, MISSING } from '../../../protocol/inputs-fingerprint.js';
import { isAtOrBelow } from '../../../protocol/mutation-paths.js';
import type { FileObserver } from './file-system.js';
import type { Reading } from './readings.js';

const { now } = Date;

function readingOf(question: PathQuestion, path: string, isOfLoader: boolean): Reading {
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

  get hasWritten(): boolean {
    return this.written.size > 0 || this.temporaryPrefixes.length > 0;
  }

  /** Whether the file itself has made what lies at a path. */
  isOwn(path: string): boolean {
    const isTemporary = (prefix: string): boolean => {
      const folder = path.slice(0, prefix.length + 6);
      const fits = path.startsWith(prefix) && /^[A-Za-z0-9]{6}$/.test(folder.slice(prefix.length));
      return fits && isAtOrBelow(path, folder) && !isAtOrBelow(this.root, folder);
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
    if (this.readings.has(key) || this.isOwn(path) || /^\/dev\/(null|zero|u?random)$/.test(path)) return;
    const reading = readingOf(question, path, isOfLoader);
    if (reading.answer === 'special') this.giveUp(`read ${path}`);
    this.readings.set(key, reading);
  }

  write(given: string): void {
    const path = resolve(given);
    if (this.isOwn(path)) return;
    // The write fails if its folder is gone.
    if (isAtOrBelow(path, this.root)) this.read('type', dirname(path));
    this.written.set(path, readingOf('tree', path, false));
  }

  makeFolder(given: string): void {
    const path = resolve(given);
    const isMissing = (folder: string): boolean => new Fingerprints().of('type', folder) === MISSING;
    if (!isMissing(path)) this.read('type', path);
    else if (isMissing(dirname(path)) && isAtOrBelow(path, this.root)) this.makeFolder(dirname(path));
    else this.write(path);
  }

  makeTemporary(prefix: string): void {
    const sample = resolve(`${prefix}X`);
    if (isAtOrBelow(sample, this.root)) this.read('type', dirname(sample));
    this.temporaryPrefixes.push(sample.slice(0, -1));
  }

  /** What the file leaves in the project must still be there for it to be passed over, since others may read it. */
  writes(): Reading[] {
    return [...this.written.values()].flatMap((before) => {
      if (isAtOrBelow(before.path, this.root)) return [before, readingOf('tree', before.path, false)];
      return before.answer === MISSING ? [] : before;
    });
  }

  /** Call when the file has ended. */
  reads(): Reading[] {
    for (const { question, path, answer } of this.readings.values()) {
      if (answer === MISSING) continue;
      const holdsData = question === 'names' || question === 'tree' || (question === 'content' && answer !== 'folder');
      // `Date.now` rounds down.
      if (holdsData && changeTimeOf(path) >= this.start + 1 && !this.isOwn(path))
        this.giveUp(`read ${path}, which changed while it ran`);
    }
    return [...this.readings.values()];
  }
}
