// `t.assert.snapshot`, `t.assert.fileSnapshot` and `snapshot` of `node:test`.
import { show } from '../../../src/failure/show.js';
import { noteCompared } from '../../../src/predicates/compared.js';
import type { Scope } from '../current.js';
import type { FileRun } from '../file-run.js';
import { host } from '../host.js';
import { stringify, unpatched } from '../unpatched.js';
import { comparedIn, describeMismatch } from './describe.js';
import { storeOf } from './store.js';
import { NODE, type Style } from './style.js';
import type { Mismatch } from './write-or-fail.js';

type Serializer = (value: unknown) => unknown;

const DEFAULT_SERIALIZERS: Serializer[] = [(value) => stringify(value, null, 2)];
const serializers = new WeakMap<FileRun, Serializer[]>();
const styles = new WeakMap<FileRun, Style>();

function readSerializers(list: unknown): Serializer[] {
  if (Array.isArray(list) && list.every((item) => typeof item === 'function')) return [...list];
  throw new TypeError(`serializers must be an array of functions, not ${show(list)}`);
}

function print(run: FileRun, value: unknown, options: unknown = {}): string {
  if (typeof options !== 'object' || options === null)
    throw new TypeError(`options must be an object, not ${show(options)}`);
  const { serializers: given = serializers.get(run) ?? DEFAULT_SERIALIZERS } = options as { serializers?: unknown };
  return String(readSerializers(given).reduce((result, serializer) => serializer(result), value));
}

function raise(mismatch: Mismatch | undefined): void {
  if (!mismatch) return;
  const code = mismatch.expected === undefined ? 'ERR_INVALID_STATE' : 'ERR_ASSERTION';
  const error = Object.assign(new Error(describeMismatch(mismatch)), { code });
  const compared = comparedIn(mismatch);
  if (compared) noteCompared(error, compared);
  throw error;
}

export function setSerializers(run: FileRun, list: unknown): void {
  serializers.set(run, readSerializers(list));
}

export function setPathResolver(run: FileRun, resolver: unknown): void {
  if (typeof resolver !== 'function')
    throw new TypeError(`setResolveSnapshotPath: expected a function, not ${show(resolver)}`);
  const pathOf = (testFile: string): string => {
    const path: unknown = resolver(testFile);
    if (typeof path !== 'string')
      throw new TypeError(`setResolveSnapshotPath: the function gave ${show(path)}, not a path`);
    return host.paths.resolve(path);
  };
  styles.set(run, { ...NODE, pathOf });
}

export function assertSnapshot(scope: Scope, value: unknown, options: unknown): void {
  const { run } = scope;
  raise(storeOf(run).match(scope, print(run, value, options), { style: styles.get(run) ?? NODE }));
}

export function assertFileSnapshot(scope: Scope, value: unknown, path: unknown, options: unknown): void {
  if (typeof path !== 'string') throw new TypeError(`fileSnapshot: expected a path, not ${show(path)}`);
  raise(
    storeOf(scope.run).matchFile(
      scope,
      print(scope.run, value, options),
      unpatched(() => host.paths.resolve(path)),
      { style: NODE },
    ),
  );
}
