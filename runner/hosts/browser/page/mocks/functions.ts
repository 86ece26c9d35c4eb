// Mock functions with the interface of those of `node:test`, which `mock` has in Node.
import { append, SafeMap } from '../../../../engine/unpatched.js';

export type Call = (...given: unknown[]) => unknown;

const { apply, construct, get } = Reflect;

/** What a mock function has as `mock`. */
export class FunctionContext {
  private made: object[] = [];
  private readonly once = new SafeMap<number, Call>();

  constructor(
    private implementation: Call,
    /** After so many calls the original is back. */
    private readonly times: number,
    private readonly onRestore: (context: FunctionContext) => void,
  ) {}

  get calls(): object[] {
    return this.made.slice();
  }

  callCount(): number {
    return this.made.length;
  }

  mockImplementation(implementation: Call): void {
    this.implementation = requireFunction(implementation, 'implementation');
  }

  mockImplementationOnce(implementation: Call, onCall = this.made.length): void {
    if (!Number.isInteger(onCall) || onCall < this.made.length)
      throw new RangeError(`onCall must be a whole number of at least ${this.made.length}.`);
    this.once.set(onCall, requireFunction(implementation, 'implementation'));
  }

  resetCalls(): void {
    this.made = [];
  }

  restore(): void {
    this.onRestore(this);
  }

  /** Makes a call by `invoke`, and records it. */
  record(given: unknown[], self: unknown, target: unknown, invoke: (implementation: Call) => unknown): unknown {
    const index = this.made.length;
    const implementation = this.once.get(index) ?? this.implementation;
    const call = { arguments: given, error: undefined as unknown, result: undefined as unknown, target, this: self };
    this.once.delete(index);
    if (index + 1 === this.times) this.restore();
    try {
      call.result = invoke(implementation);
      if (target) call.this = call.result;
      return call.result;
    } catch (error) {
      call.error = error;
      throw error;
    } finally {
      append(this.made, { ...call, stack: new Error() });
    }
  }
}

export function requireFunction(value: unknown, name: string): Call {
  if (typeof value === 'function') return value as Call;
  throw new TypeError(`The ${name} must be a function, not ${typeof value}.`);
}

export function mockOf(original: Call, context: FunctionContext): Call {
  return new Proxy(original, {
    apply: (_, self, given) => context.record(given, self, undefined, (call) => apply(call, self, given)),
    construct: (target, given, newTarget) =>
      context.record(given, undefined, target, (call) => construct(call, given, newTarget)) as object,
    get: (target, key, receiver) => (key === 'mock' ? context : get(target, key, receiver)),
  });
}
