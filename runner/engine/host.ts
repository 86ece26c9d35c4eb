// What the engine needs of the place that it runs in, such as Node or a browser. It imports nothing of either.
import type { Place } from '../../src/failure/place.js';

/** Carries a value through the timers, promises and callbacks that an action starts. */
export interface AsyncContext {
  run<Result, Given>(value: unknown, action: (given: Given) => Result, given: Given): Result;
  getStore(): unknown;
}

/** Real time, whatever a test has faked. */
export interface Clock {
  /** In milliseconds. It only goes forward. */
  now(): number;
  setTimeout(callback: () => void, ms: number): unknown;
  clearTimeout(timer: unknown): void;
  /** Resolves once the event loop has had a turn, by when unhandled rejections have been reported. */
  nextTurn(): Promise<void>;
}

export interface Paths {
  readonly sep: string;
  resolve(...parts: string[]): string;
  dirname(path: string): string;
  basename(path: string): string;
  isAbsolute(path: string): boolean;
  /** With forward slashes. */
  relative(from: string, path: string): string;
  isDependency(path: string): boolean;
  /** Whether a file of a stack trace is the platform's or the runner's. */
  isInternal(path: string): boolean;
  /** Where the command was given. */
  readonly startingFolder: string;
  /** The page of the manual on what other runners have and we lack. */
  readonly migrationPage: string;
}

/** Stored snapshots and counterexamples. A file that does not exist reads as undefined. */
export interface Storage {
  has(file: string): boolean;
  /** In the encoding that its byte order mark names, and without that mark. */
  readText(file: string): string | undefined;
  /** As UTF-8, with every character. */
  readExactly(file: string): string | undefined;
  /** Stands for the bytes of a source file that are running, which a loader may know. */
  digestOf(file: string, loaded: Uint8Array | undefined): number;
  /** For the cache alone. Snapshots are written by the parent. */
  write(file: string, text: string): void;
}

export interface Values {
  inspect(value: unknown, options?: { breakLength: number; depth: number }): string;
  /** Fills one `%d`, `%i`, `%f`, `%j` or `%c`, as `console.log` does. */
  format(template: string, value: unknown): string;
  stripColors(text: string): string;
  /** Also for an error of another realm. */
  isError(value: unknown): value is Error;
}

export interface Host {
  readonly clock: Clock;
  readonly context: AsyncContext;
  readonly paths: Paths;
  readonly storage: Storage;
  readonly values: Values;
  /** The files of the innermost calls that led to `callee`, which is running. */
  filesOnStack(callee: (...given: never[]) => unknown, most: number): string[];
  /** The innermost call in `file` that led to `callee`, if that is quicker to find than by reading a whole stack. */
  findCall?(callee: (...given: never[]) => unknown, file: string): Omit<Place, 'file'> | undefined;
  /** Where a frame of a stack lies in the user's files, if stacks do not say so themselves. */
  originOf?(frame: Place): Place | undefined;
  /** Has uncaught errors go to `takeUncaught`, again if a test has taken the listeners off. */
  listenForUncaught(): void;
  /** The status that the tests have set for the process to end with, if there is a process. */
  exitCode: number | string | undefined;
  /** The instance of fast-check that made an arbitrary, as a test file would import it. */
  findFastCheck(file: { path: string; name: string }, arbitrary: unknown): unknown;
  /** Code that is loaded on first use, by its name in scripts/bundles. */
  loadPart(name: string): unknown;
}

export let host: Host;

/** Comes before all else. */
export function setHost(given: Host): void {
  host = given;
}

/** A function that gives a part, and loads it when it is first called. */
export function lazyPart<Exports>(name: string): () => Exports {
  return () => host.loadPart(name) as Exports;
}
