// Taken before any test runs, since tests replace and fake all of these.
import fs from 'node:fs';
import { noteDiskRead } from '../../compiler/project/read-text.js';

export const { setTimeout, clearTimeout, setImmediate, Promise: NativePromise } = globalThis;
export const { parse, stringify } = JSON;
/** Where the command was given, whatever directory a test changes to. */
export const STARTING_FOLDER: string = process.cwd();
const { apply } = Reflect;

let shield: (<Result>(work: () => Result) => Result) | undefined;

/** Has the file functions below run inside `around`, once what lies beneath them may be patched too. */
export function shieldFiles(around: typeof shield): void {
  shield = around;
}

function shielded<Work extends (...given: never[]) => unknown>(work: Work): Work {
  return ((...given) => (shield ? shield(() => apply(work, fs, given)) : apply(work, fs, given))) as Work;
}

export const ftruncateSync = shielded(fs.ftruncateSync);
export const lstatSync = shielded(fs.lstatSync);
export const mkdirSync = shielded(fs.mkdirSync);
/** For a file that is no input of a test, or that counts as one in another way. */
export const readUnobserved = shielded(fs.readFileSync);
export const readFileSync = ((file, options) => {
  if (typeof file === 'string') noteDiskRead('content', file);
  return readUnobserved(file, options);
}) as typeof fs.readFileSync;
export const readSync = shielded(fs.readSync);
export const renameSync = shielded(fs.renameSync);
export const rmSync = shielded(fs.rmSync);
export const statSync = shielded(fs.statSync);
export const writeFileSync = shielded(fs.writeFileSync);
export const writeSync = shielded(fs.writeSync);

const { hrtime } = process;

/** Milliseconds on a clock that only goes forward. */
export function now(): number {
  const time = hrtime();
  return time[0] * 1e3 + time[1] / 1e6;
}

/** Resolves once the event loop has had a turn, by when Node has reported unhandled rejections. */
export function nextTurn(): Promise<void> {
  return new NativePromise((resolve) => setImmediate(resolve));
}
