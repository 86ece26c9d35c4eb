// The snapshot matchers: Vitest's printer, over our store.
import { dirname, resolve } from 'node:path';
import type { FileRun } from '../../../engine/file-run.js';
import type { Mismatch } from '../../../engine/snapshots/judge.js';
import { loadSnapshots } from '../../../engine/snapshots/load.js';
import type { Store } from '../../../engine/snapshots/store.js';
import { perFile } from '../../common/runtime/library.js';
import { usualPrinters } from '../../common/runtime/printers.js';
import { configOf, libraryOf, optionsOf, type Untyped } from './file.js';
import { snapshotScope } from './task.js';

/** The serialisers that a file has added, the latest first. */
export const serializersOf: (run: FileRun) => unknown[] = perFile(() => []);

function print(run: FileRun, value: unknown): string {
  const { format, plugins, DEFAULT_OPTIONS } = libraryOf(run).printer;
  const builtIn = usualPrinters(plugins as never, 'vi.fn()');
  return format(value, {
    escapeRegex: true,
    escapeString: false,
    printBasicPrototype: false,
    printFunctionName: false,
    // Past this limit the rest of a value is left out, and a change there would pass.
    ...('maxOutputLength' in DEFAULT_OPTIONS && { maxOutputLength: Number.POSITIVE_INFINITY }),
    ...configOf(run).snapshotFormat,
    plugins: [loadSnapshots().HIDES_ASYNC_CONTEXT, ...serializersOf(run), ...builtIn] as never,
  });
}

const storeOf = perFile((run): Store => {
  const store = loadSnapshots().storeOf(run);
  const path = optionsOf(run).snapshotPaths?.[run.assignment.file];
  if (path) store.style = { ...store.style, pathOf: () => path };
  return store;
});

const isPlain = (value: unknown): value is Untyped => typeof value === 'object' && !!value && !Array.isArray(value);

/** A value with the matchers among `properties` in the places of what they matched. */
function overlay(value: Untyped, properties: Untyped): unknown {
  const isList = Array.isArray(value) && Array.isArray(properties);
  if (!isList && (!isPlain(value) || !isPlain(properties) || properties.$$typeof)) return properties;
  const copy: Untyped = isList ? [...value] : { ...value };
  for (const key of Object.keys(properties)) copy[key] = overlay(value[key], properties[key]);
  return copy;
}

function thrownBy(subject: unknown, isPromised: boolean): unknown {
  if (typeof subject !== 'function') {
    if (isPromised) return subject;
    throw new Error(`expected must be a function, received ${typeof subject}`);
  }
  try {
    subject();
  } catch (thrown) {
    return thrown;
  }
  throw new Error("snapshot function didn't throw");
}

export function addSnapshotMatchers(run: FileRun): void {
  const { chai, matchers } = libraryOf(run);
  const { flag, addMethod } = chai.util;

  function printWith(value: unknown, properties: unknown): string {
    if (!properties || typeof properties !== 'object') return print(run, value);
    if (typeof value !== 'object' || !value) throw new Error('A snapshot with properties needs an object.');
    if (matchers.equals(value, properties, [matchers.iterableEquality, matchers.subsetEquality]))
      return print(run, overlay(value, properties));
    const sides = { actual: print(run, value), expected: print(run, overlay(value, properties)), showDiff: true };
    throw Object.assign(new Error('Snapshot properties mismatched'), sides);
  }

  /** `compare` gets the assertion's subject and the matcher's arguments. */
  function define(callee: string, compare: (assertion: Untyped, given: Untyped[]) => Mismatch | undefined): void {
    addMethod(chai.Assertion.prototype, callee, function (this: Untyped, ...given: unknown[]): unknown {
      if (flag(this, 'negate')) throw new Error(`${callee} cannot be used with "not"`);
      const mismatch = compare(this, given);
      if (mismatch) {
        const { message, actual, expected } = mismatch;
        const text = [flag(this, 'message'), message].filter(Boolean).join(': ');
        const error = Object.assign(new Error(text), { actual, expected, showDiff: expected !== undefined });
        if (!flag(this, 'soft')) throw error;
        flag(this, 'vitest-test').result.errors.push(error);
      }
      return callee === 'toMatchFileSnapshot' ? Promise.resolve() : undefined;
    });
  }

  const subjectOf = (assertion: Untyped): unknown => flag(assertion, 'object');
  const errorOf = (assertion: Untyped): unknown => thrownBy(subjectOf(assertion), !!flag(assertion, 'promise'));
  const variants = [
    ['matchSnapshot', undefined, subjectOf],
    ['toMatchSnapshot', 'toMatchInlineSnapshot', subjectOf],
    ['toThrowErrorMatchingSnapshot', 'toThrowErrorMatchingInlineSnapshot', errorOf],
  ] as const;
  for (const [stored, callee, valueFrom] of variants) {
    define(stored, (assertion, [first, second]) => {
      const name = (typeof first === 'string' ? first : second) || undefined;
      return storeOf(run).match(snapshotScope(), printWith(valueFrom(assertion), first), { name });
    });
    if (!callee) continue;
    define(callee, (assertion, given) => {
      const argument = typeof given[0] === 'object' ? 1 : 0;
      const call = { literal: given[argument], callee, argument, origin: flag(assertion, 'error') };
      const printed = printWith(valueFrom(assertion), given[0]);
      return storeOf(run).matchInline(snapshotScope(), printed, call, { name: given[argument + 1] });
    });
  }
  define('toMatchFileSnapshot', (assertion, [path, name]) => {
    const value = subjectOf(assertion);
    const text = typeof value === 'string' ? value : print(run, value);
    return storeOf(run).matchFile(snapshotScope(), text, resolve(dirname(run.assignment.file), path), { name });
  });
  chai.expect.addSnapshotSerializer = (plugin: unknown): void => void serializersOf(run).unshift(plugin);
}
