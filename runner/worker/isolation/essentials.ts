// Keeps a test's mocks away from the compiler and the cache.
import fs from 'node:fs';
import path from 'node:path';
import { type Fields, Snapshot } from './properties.js';

const { is } = Object;
const { set } = Reflect;

let essentials: Snapshot[] = [];

/** Takes the built-ins that compiling needs. A process for one file needs this too, since it writes to the cache. */
export function protectCompiler(): void {
  essentials = [
    JSON,
    Object,
    Object.prototype,
    Array,
    Array.prototype,
    String.prototype,
    RegExp.prototype,
    Map.prototype,
    Set.prototype,
    Math,
    fs,
    path,
  ].map((object) => new Snapshot(object as Fields));
}

/** Runs `work` with those built-ins as they were, so that a test's mocks cannot end up in compiled code. */
export function withOriginals<Result>(work: () => Result): Result {
  const patches: [Fields, PropertyKey, unknown][] = [];
  for (let outer = 0; outer < essentials.length; outer++) {
    const { object, keys, values } = essentials[outer] as Snapshot;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] as PropertyKey;
      if (is(object[key], values[index])) continue;
      patches[patches.length] = [object, key, object[key]];
      set(object, key, values[index]);
    }
  }
  try {
    return work();
  } finally {
    // Backwards, and without an iterator, which may be among the patches.
    for (let index = patches.length - 1; index >= 0; index--) {
      const patch = patches[index] as [Fields, PropertyKey, unknown];
      set(patch[0], patch[1], patch[2]);
    }
  }
}
