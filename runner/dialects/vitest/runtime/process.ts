// Makes the process look like a worker of Vitest's, as far as code under test can tell.
import { runInThisContext } from 'node:vm';
import type { FileRun } from '../../../engine/index.js';
import { usesThreads } from '../options.js';
import { interceptConsole } from './console.js';
import { configOf, optionsOf, type Untyped } from './file.js';

/** Gives a global, or a field below one, the value of an expression. */
export function defineValue(path: string, code: string): void {
  const keys = path.split('.');
  const last = keys.pop() as string;
  let holder: Untyped = globalThis;
  for (const key of keys) {
    holder[key] ??= {};
    holder = holder[key];
  }
  const evaluate = (): unknown => runInThisContext(`(${code})`, { filename: `define ${path}` });
  const set = (value: unknown): unknown =>
    Object.defineProperty(holder, last, { value, writable: true, configurable: true, enumerable: true });
  // A name may mean nothing yet, or something else later.
  if (/^[\w$.]+$/.test(code) && !/^(\d|true$|false$|null$)/.test(code))
    Object.defineProperty(holder, last, { get: evaluate, set, configurable: true });
  else set(evaluate());
}

function forbidChdir(): never {
  const error = new TypeError("process.chdir() is not supported in workers. Set Vitest's option pool to 'forks'.");
  throw Object.assign(error, { code: 'ERR_WORKER_UNSUPPORTED_OPERATION' });
}

/** Vitest's child processes have a channel to their parent, which takes no notice of what a test sends. */
function sendNowhere(...given: unknown[]): boolean {
  const callback = given.at(-1);
  if (typeof callback === 'function') process.nextTick(callback, null);
  return true;
}

/** A file with our own rules keeps `process` as it is. Returns the function that undoes the changes. */
export function prepareProcess(run: FileRun, hasVitestRules: boolean): () => void {
  const { root, name, interceptsConsole, conditions } = optionsOf(run);
  // Suites keep their ports and databases apart by these.
  process.env.VITEST_POOL_ID = process.env.EVERYCHECK_WORKER ?? '1';
  process.env.VITEST_WORKER_ID = process.env.VITEST_POOL_ID;
  if (!hasVitestRules) return () => undefined;
  // Libraries know by this that Vitest is running.
  const state = { filepath: run.assignment.file, config: { ...configOf(run), root, name } };
  Object.defineProperty(globalThis, '__vitest_worker__', { value: state, configurable: true, writable: true });
  const { chdir, send, execArgv } = process;
  // A process that a test forks inherits the conditions (node/pool.ts).
  process.execArgv = [...execArgv, ...['node', ...conditions.server].flatMap((each) => ['--conditions', each])];
  Object.assign(process, usesThreads(optionsOf(run)) ? { chdir: forbidChdir } : { send: sendNowhere });
  const restoreConsole = interceptsConsole ? interceptConsole(run) : undefined;
  return () => {
    Object.assign(process, { chdir, send, execArgv });
    restoreConsole?.();
  };
}
