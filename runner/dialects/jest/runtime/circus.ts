// A file's tests as jest-circus sees them. An environment's `handleTestEvent` is shown these objects, and may change them.
import { type FileRun, SafeWeakMap, type TestNode } from '../../../engine/index.js';
import { perFile } from '../../common/runtime/library.js';

export type Mode = 'skip' | 'only' | 'todo' | undefined;

export interface Block {
  type: 'describeBlock';
  name: string;
  mode: Mode;
  parent: Block | undefined;
  children: (Block | TestEntry)[];
  hooks: HookEntry[];
}

export interface HookEntry {
  type: string;
  fn: unknown;
  parent: Block;
  timeout: number | undefined;
}

export interface TestEntry {
  type: 'test';
  name: string;
  mode: Mode;
  parent: Block;
  fn: unknown;
  timeout: number | undefined;
  concurrent: boolean;
  failing: boolean;
  errors: unknown[];
  invocations: number;
  status: 'done' | 'skip' | 'todo' | null;
}

export interface Retries {
  count: number;
  waitBeforeRetry?: number;
  retryImmediately?: boolean;
}

/** Jest hands any limit to `setTimeout`, which takes one that is out of range, such as Infinity, for 1 ms. */
export function timeoutFrom(given: unknown): number | undefined {
  if (!given) return undefined;
  const ms = Number(given);
  return ms >= 1 && ms < 2 ** 31 ? ms : 1;
}

export function createBlock(name: string, parent: Block | undefined, mode: Mode): Block {
  return { type: 'describeBlock', name, mode: mode ?? parent?.mode, parent, children: [], hooks: [] };
}

export function hasTests({ children }: Block): boolean {
  return children.some((child) => child.type === 'test' || hasTests(child));
}

/** Jest's `Circus.State`, under its names. */
export class Circus {
  readonly rootDescribeBlock: Block = createBlock('ROOT_DESCRIBE_BLOCK', undefined, undefined);
  currentlyRunningTest: TestEntry | null = null;
  hasFocusedTests = false;
  hasStarted = false;
  /** The function of a `describe` has thrown. In Jest that ends the loading of the file. */
  hasBrokenGroup = false;
  /** What `jest.setTimeout` has asked for. It counts only if that was before the first test or hook. */
  testTimeout: number | undefined;
  /** What `jest.retryTimes` has asked for. Each group reads it after its `beforeAll` hooks. */
  retries: Retries | undefined;
  handler: ((event: object, state: Circus) => unknown) | undefined;
  private readonly entries = new SafeWeakMap<TestNode, Block | TestEntry>();

  add(node: TestNode, entry: Block | TestEntry): void {
    this.entries.set(node, entry);
  }

  /** Nothing for a test that another API has defined. */
  testOf(node: TestNode): TestEntry | undefined {
    const entry = this.entries.get(node);
    return entry?.type === 'test' ? entry : undefined;
  }

  blockOf(node: TestNode): Block {
    return (this.entries.get(node) as Block | undefined) ?? this.rootDescribeBlock;
  }

  /** Gives a promise only if the environment's handler does. */
  dispatch(name: string, fields?: object): unknown {
    return this.handler?.({ name, ...fields }, this);
  }
}

export const circusOf: (run: FileRun) => Circus = perFile(() => new Circus());
