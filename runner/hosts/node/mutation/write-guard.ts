// Lets a policy refuse the calls of `node:fs` that change the disk: in their sync, callback and promise forms, and so
// in streams too. It sees nothing of what child processes, threads and native addons do.
import fs from 'node:fs';
import { constants } from 'node:os';
import { unpatched } from '../../../engine/unpatched.js';
import { type Targets, WRITING_CALLS, WRITING_METHODS } from './write-targets.js';

/**
 * Its paths are absolute, with all links resolved. Removing or renaming a folder asks only about that folder, so a
 * policy that protects a folder must also refuse the folders above it. A call that is bound to change nothing, such as
 * `mkdir` of a folder that exists, is not asked about. For `mkdtemp` the path ends in `XXXXXX`.
 */
export interface WritePolicy {
  allows(path: string): boolean;
  /** Is told of a refusal, and gives the message of the error. Its code is EACCES. */
  refuse(path: string, call: string): string;
  /** Is told of each path that a call is about to change. */
  willWrite?(path: string): void;
}

type Call = (this: unknown, ...args: unknown[]) => unknown;
type Form = 'sync' | 'callback' | 'promise';

const { apply } = Reflect;
const { getOwnPropertyDescriptors, getPrototypeOf } = Object;
const { nextTick } = process;
const wrappers = new WeakSet<Call>();
const isWrapper = wrappers.has.bind(wrappers);
let policy: WritePolicy | undefined;

function refusalOf(current: WritePolicy, paths: string[], call: string): Error | undefined {
  const path = paths.find((own) => !current.allows(own));
  if (path === undefined) return void paths.forEach((own) => void current.willWrite?.(own));
  const fields = { code: 'EACCES', errno: -constants.errno.EACCES, syscall: call, path };
  return Object.assign(new Error(current.refuse(path, call)), fields);
}

/** Reports an error as a call of that form does. */
function fail(error: Error, form: Form, args: unknown[]): unknown {
  if (form === 'promise') return Promise.reject(error);
  const callback = args[args.length - 1];
  if (form === 'sync' || typeof callback !== 'function') throw error;
  return nextTick(callback, error);
}

function guard(owner: object, name: string, form: Form, targets: Targets): void {
  const original = (owner as Record<string, Call | undefined>)[name];
  if (typeof original !== 'function' || isWrapper(original)) return;
  const wrapper: Call = function (...args) {
    const current = policy;
    const findPaths = current && targets(args, this);
    const error = findPaths && unpatched(() => refusalOf(current, findPaths(), name));
    if (error) return fail(error, form, args);
    const result = apply(original, this, args);
    return form === 'promise' && name === 'open' ? (result as Promise<object>).then(guardHandle) : result;
  };
  const { prototype: _, ...own } = getOwnPropertyDescriptors(original);
  Object.defineProperties(wrapper, own);
  wrappers.add(wrapper);
  (owner as Record<string, Call>)[name] = wrapper;
}

/** A handle that is open only for reading can still change the file's mode, owner and times. Its class is not exported. */
function guardHandle(handle: object): object {
  unpatched(() => {
    for (const [name, targets] of WRITING_METHODS) guard(getPrototypeOf(handle), name, 'promise', targets);
  });
  return handle;
}

/**
 * Has a policy judge every write from now on, or none. Call it before each file is loaded, and not inside `unpatched`.
 * The runner's own writes, through platform/originals.ts or inside `unpatched`, are not judged.
 */
export function guardWrites(next: WritePolicy | undefined): void {
  policy = next;
  if (!next) return;
  for (const [name, targets] of WRITING_CALLS) {
    guard(fs, `${name}Sync`, 'sync', targets);
    guard(fs, name, 'callback', targets);
    guard(fs.promises, name, 'promise', targets);
  }
}
