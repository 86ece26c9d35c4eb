// Keeps a test's mocks, and its view of modules, away from the runner's own work.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { commonJsLoader } from '../../../compiler/project/commonjs-hooks.js';
import { type Fields, ObjectBaseline, type Property } from './object-baseline.js';

const { is } = Object;
const { set } = Reflect;

const essentials: { object: Fields; properties: Property[] }[] = [];
let depth = 0;

/** Has `withOriginals` cover an object as it is now, or only the named properties of it. */
export function protect(object: object, names?: RegExp): void {
  const leavesOut = names && ((key: PropertyKey): boolean => !names.test(String(key)));
  const { properties } = new ObjectBaseline('', object as Fields, leavesOut);
  essentials.push({ object: object as Fields, properties: properties.filter(({ isRead }) => isRead) });
}

/** Takes the built-ins that the runner's work needs, and Node's `require` before the loader hooks it. */
export function protectEssentials(): void {
  const prototypes = [Object, Array, String, RegExp, Map, Set, Module].map(({ prototype }) => prototype);
  for (const object of [...prototypes, JSON, Object, Array, Math, fs, path, Module, commonJsLoader._extensions]) {
    protect(object);
  }
  protect(process, /^(cwd|dlopen|platform|arch)$/);
}

/** Runs `work` with those as they were. What it requires is Node's to load, and is kept apart from a test's modules. */
export function withOriginals<Result>(work: () => Result): Result {
  if (depth > 0) return work();
  const patches: [Fields, PropertyKey, unknown][] = [];
  for (let outer = 0; outer < essentials.length; outer++) {
    const { object, properties } = essentials[outer] as (typeof essentials)[0];
    for (let index = 0; index < properties.length; index++) {
      const { key, value } = properties[index] as Property;
      if (is(object[key], value)) continue;
      patches[patches.length] = [object, key, object[key]];
      set(object, key, value);
    }
  }
  depth++;
  try {
    return work();
  } finally {
    depth--;
    // Backwards, and without an iterator, which may be among the patches.
    for (let index = patches.length - 1; index >= 0; index--) {
      const patch = patches[index] as [Fields, PropertyKey, unknown];
      set(patch[0], patch[1], patch[2]);
    }
  }
}
