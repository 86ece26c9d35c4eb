// The snapshot matchers: Vitest's printer, over our store.
import { basename, dirname, join, resolve } from 'node:path';
import { isFile } from '../../../../compiler/project/read-text.js';
import type { FileRun, Mismatch, Store } from '../../../engine/index.js';
import { loadSnapshots, unpatched, unsupported } from '../../../engine/index.js';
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

/** Since Vitest 4, an obsolete snapshot fails its file where none may be written (runtime/runners/test.ts). */
const failsObsolete = (run: FileRun): boolean => optionsOf(run).version >= 4 && !!run.options.isCi;

const storeOf = perFile((run): Store => {
  const { storeOf, VITEST } = loadSnapshots();
  const { snapshotPaths, version } = optionsOf(run);
  const path = snapshotPaths?.[run.assignment.file];
  const store = storeOf(run);
  store.useStyle({
    ...VITEST,
    ...(path && { pathOf: () => path }),
    omitsEmptyTitles: true,
    trimsFiles: version < 3,
    failsObsolete: () => failsObsolete(run) && run.hasRunTest,
  });
  return store;
});

/** A file that takes no snapshot may still have stored ones. */
export function prepareSnapshots(run: FileRun): void {
  const { file } = run.assignment;
  const usual = (): string => join(dirname(file), '__snapshots__', `${basename(file)}.snap`);
  if (failsObsolete(run) && unpatched(() => isFile(optionsOf(run).snapshotPaths?.[file] ?? usual()))) storeOf(run);
}

/** What a matcher of the project's own sees as `this.snapshotState`. One that keeps images learns here whether to write. */
export const snapshotStateOf: (run: FileRun) => object = perFile(({ options, assignment }) => {
  const update = options.updatesSnapshots ? 'all' : options.isCi ? 'none' : 'new';
  const counts = { added: 0, matched: 0, unmatched: 0, updated: 0, _counters: new Map() };
  const match = unsupported("Vitest's snapshotState.match()");
  return { ...counts, testFilePath: assignment.file, snapshotUpdateState: update, _updateSnapshot: update, match };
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

function printWith(run: FileRun, value: unknown, properties: unknown): string {
  const { matchers } = libraryOf(run);
  if (!properties || typeof properties !== 'object') return print(run, value);
  if (typeof value !== 'object' || !value) throw new Error('A snapshot with properties needs an object.');
  if (matchers.equals(value, properties, [matchers.iterableEquality, matchers.subsetEquality]))
    return print(run, overlay(value, properties));
  const sides = { actual: print(run, value), expected: print(run, overlay(value, properties)), showDiff: true };
  throw Object.assign(new Error('Snapshot properties mismatched'), sides);
}

/** Compares a value with its snapshot. `given` are the matcher's arguments, and `callee` its name. */
type Compare = (run: FileRun, value: unknown, given: Untyped[], callee: string, origin?: Error) => Mismatch | undefined;

const compareStored: Compare = (run, value, [first, second]) => {
  const name = (typeof first === 'string' ? first : second) || undefined;
  return storeOf(run).match(snapshotScope(), printWith(run, value, first), { name });
};

const compareInline: Compare = (run, value, given, callee, origin) => {
  const argument = typeof given[0] === 'object' ? 1 : 0;
  const call = { literal: given[argument], callee, argument, origin };
  return storeOf(run).matchInline(snapshotScope(), printWith(run, value, given[0]), call, {
    name: given[argument + 1],
  });
};

const compareFile: Compare = (run, value, [path, name]) => {
  const text = typeof value === 'string' ? value : print(run, value);
  return storeOf(run).matchFile(snapshotScope(), text, resolve(dirname(run.assignment.file), path), { name });
};

const COMPARISONS = {
  toMatchSnapshot: compareStored,
  toMatchInlineSnapshot: compareInline,
  toMatchFileSnapshot: compareFile,
};

export function addSnapshotMatchers(run: FileRun): void {
  const { chai, matchers } = libraryOf(run);
  const { flag, addMethod } = chai.util;
  const throwing = { toThrowErrorMatchingSnapshot: compareStored, toThrowErrorMatchingInlineSnapshot: compareInline };
  for (const [callee, compare] of Object.entries({ ...COMPARISONS, ...throwing, matchSnapshot: compareStored })) {
    addMethod(chai.Assertion.prototype, callee, function (this: Untyped, ...given: unknown[]): unknown {
      if (flag(this, 'negate')) throw new Error(`${callee} cannot be used with "not"`);
      const subject = flag(this, 'object');
      const value = callee in throwing ? thrownBy(subject, !!flag(this, 'promise')) : subject;
      const mismatch = compare(run, value, given, callee, flag(this, 'error'));
      const test = flag(this, 'vitest-test');
      if (mismatch) {
        const { message, actual, expected } = mismatch;
        const text = [flag(this, 'message'), message].filter(Boolean).join(': ');
        const error = Object.assign(new Error(text), { actual, expected, showDiff: expected !== undefined });
        if (!flag(this, 'soft')) throw error;
        test.result.errors ||= [];
        test.result.errors.push(error);
      }
      if (compare !== compareFile) return undefined;
      // In Vitest 5 this fails a test that does not await it.
      const record = optionsOf(run).version >= 5 ? matchers.recordAsyncExpect : undefined;
      return record?.(test, Promise.resolve(), `expect(actual).${callee}()`, new Error()) ?? Promise.resolve();
    });
  }
  chai.expect.addSnapshotSerializer = (plugin: unknown): void => void serializersOf(run).unshift(plugin);
}

/** The export `Snapshots`, from which a project makes matchers of its own. */
export function snapshotMatchersOf(run: FileRun): object {
  const { flag } = libraryOf(run).chai.util;
  const matcherOf = (compare: Compare) =>
    function (this: Untyped, value: unknown, ...given: unknown[]): object {
      const callee = flag(this.assertion, '_name');
      if (this.isNot) throw new Error(`${callee} cannot be used with "not"`);
      const mismatch = compare(run, value, given, callee, flag(this.assertion, 'error'));
      const result = { ...mismatch, pass: !mismatch, message: () => mismatch?.message ?? '' };
      return compare === compareFile ? Promise.resolve(result) : result;
    };
  return Object.fromEntries(Object.entries(COMPARISONS).map(([name, compare]) => [name, matcherOf(compare)]));
}
