// Notes the calls that change the process with no property to show for it.

import { SafeMap, SafeSet } from '../../../engine/unpatched.js';
import type { Change } from './change.js';
import { isKeptForWorker } from './keep-for-worker.js';
import type { WatchedObjects } from './watched-objects.js';

// biome-ignore lint/suspicious/noExplicitAny: these are parts of Node that differ by version
export type Untyped = any;

/** Is given the call's result. It returns false, or throws, if the call's effect remains. */
export type Undo = (result: Untyped) => unknown;

export interface TrackedCall {
  owner: Untyped;
  method: string;
  /** Runs just before a call, and says how to undo it. Without this, a call has its worker replaced. */
  before?(receiver: Untyped, given: Untyped[]): Undo;
  /** One undoing serves all calls in a file, or all calls on one receiver. */
  oncePer?: 'file' | 'receiver';
  /** It gives an object, or a promise of one, whose class no export leads to. */
  revealsClass?: boolean;
}

const { apply } = Reflect;
const NativePromise = Promise;

export class TrackedCalls {
  private readonly proxies = new WeakSet<object>();
  private readonly made = new SafeSet<Change>();
  /** For each method that is undone once, the receivers that it has been called on. */
  private readonly receivers = new SafeMap<TrackedCall, Set<unknown>>();

  constructor(private readonly objects: WatchedObjects) {}

  /** `name` is that of the module or global which it belongs to. */
  track(name: string, call: TrackedCall): void {
    const original = call.owner?.[call.method];
    if (typeof original !== 'function' || this.proxies.has(original)) return;
    const subject = `a call of ${name}'s ${call.method}()`;
    const proxy = new Proxy(original, {
      apply: (_, receiver, given) => this.run(call, subject, () => apply(original, receiver, given), receiver, given),
    });
    this.proxies.add(proxy);
    this.objects.install(call.owner, call.method, proxy);
  }

  private isRepeat(call: TrackedCall, receiver: unknown): boolean {
    if (!call.oncePer) return false;
    const known = this.receivers.get(call) ?? new SafeSet();
    const { size } = known;
    this.receivers.set(call, known.add(call.oncePer === 'file' ? undefined : receiver));
    return known.size === size;
  }

  private run(call: TrackedCall, subject: string, work: () => Untyped, receiver: unknown, given: unknown[]): unknown {
    const isLasting = call.before || !call.revealsClass;
    const isNoted = isLasting && !isKeptForWorker() && !this.isRepeat(call, receiver);
    let result: unknown;
    // It is noted first, since a call that throws may have had its effect.
    if (isNoted) this.note(subject, call.before?.(receiver, given), () => result);
    const take = (value: object): object => {
      result = value;
      if (call.revealsClass) this.objects.watchClassOf(`the class that ${call.method}() gives`, value);
      return value;
    };
    const returned = work();
    return call.revealsClass && returned instanceof NativePromise ? returned.then(take) : take(returned);
  }

  private note(subject: string, undo: Undo | undefined, resultOf: () => unknown): void {
    const change: Change = {
      subject,
      value: resultOf,
      undo() {
        try {
          return !!undo && undo(resultOf()) !== false;
        } catch {
          return false;
        }
      },
      keep: () => this.made.delete(change),
    };
    this.made.add(change);
  }

  /** The latest first, as they are to be undone. */
  changes(): Change[] {
    return [...this.made].reverse();
  }

  reset(): void {
    this.made.clear();
    this.receivers.clear();
  }
}
