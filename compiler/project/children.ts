// Threads and forks are Node's own, without the runner's loader. Those written in TypeScript get `everycheck/register`.
import type { ForkOptions } from 'node:child_process';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Worker, WorkerOptions } from 'node:worker_threads';
import { registerUrl } from '../installation.js';
import { isTypeScript } from './paths.js';
import { completePath } from './resolve.js';

type Fork = (...given: unknown[]) => unknown;

const adapted = new WeakSet<object>();

/** The TypeScript file that a child is to run, unless its starter gave it a loader of its own. */
function sourceOf(entry: unknown, { execArgv, cwd }: ForkOptions): string | undefined {
  if (execArgv?.some((flag) => /^(--import|--require|-r|--(experimental-)?loader)(=|$)/.test(flag))) return undefined;
  const pathOf = (place: unknown): string =>
    place instanceof URL && place.protocol === 'file:' ? fileURLToPath(place) : String(place);
  const file = completePath(resolve(pathOf(cwd ?? '.'), pathOf(entry)), false);
  return file && isTypeScript(file) ? file : undefined;
}

function withRegister<Options extends { execArgv?: string[] }>(options: Options, inherited: string[]): Options {
  return { ...options, execArgv: [...(options.execArgv ?? inherited), '--import', registerUrl()] };
}

function construct(target: typeof Worker, given: unknown[], subclass: new () => object): object {
  const options = (given[1] ?? {}) as WorkerOptions;
  const file = options.eval ? undefined : sourceOf(given[0], { execArgv: options.execArgv });
  if (!file) return Reflect.construct(target, given, subclass);
  try {
    return Reflect.construct(target, [file, withRegister(options, process.execArgv)], subclass);
  } catch (error) {
    // A thread may not be handed the flags that hold for the whole process.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
    return Reflect.construct(target, [file, withRegister(options, [])], subclass);
  }
}

function apply(fork: Fork, receiver: unknown, given: unknown[]): unknown {
  const [entry, second, third] = given;
  const [args, options] = Array.isArray(second) || !second ? [second, third] : [[], second];
  const settings = (options ?? {}) as ForkOptions;
  const file = settings.execPath ? undefined : sourceOf(entry, settings);
  return fork.apply(receiver, file ? [file, args, withRegister(settings, process.execArgv)] : given);
}

/** Call with each of Node's modules before a test gets it: it adapts `Worker` and `fork`, once, and leaves the rest. */
export function letChildrenRunTypeScript(exports: unknown): void {
  const builtin: { Worker?: typeof Worker; fork?: Fork } = Object(exports);
  if (adapted.has(builtin)) return;
  adapted.add(builtin);
  if ('isMainThread' in builtin && builtin.Worker) builtin.Worker = new Proxy(builtin.Worker, { construct });
  if ('execFile' in builtin && builtin.fork) builtin.fork = new Proxy(builtin.fork, { apply });
}
