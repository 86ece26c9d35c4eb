// Taken before any test runs, since tests replace and fake all of these.
import fs from 'node:fs';

export const { setTimeout, clearTimeout, setImmediate, Promise: NativePromise } = globalThis;
export const { parse, stringify } = JSON;
export const { mkdirSync, readFileSync, readSync, renameSync, rmSync, writeFileSync, writeSync } = fs;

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
