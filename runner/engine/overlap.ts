// Which tests may run at the same time, and how many.
import type { TestNode } from './attempt.js';
import { append, NativePromise, SafeSet } from './unpatched.js';

const DEFAULT_MAX_CONCURRENCY = 5;

/** The rules of overlap for one run of a file. */
export class Overlap {
  /** The tests that were running together when a process was lost, and the groups around them. */
  private readonly alone = new SafeSet<string>();
  private readonly waiting: (() => void)[] = [];
  private served = 0;
  private running = 0;

  constructor(suspects: string[] = []) {
    // A node id holds those of the groups around it: `2.0` lies in `2`, and so does the hook `2:before0`.
    for (const id of suspects) {
      for (const { index } of `${id}.`.matchAll(/[.:]/g)) this.alone.add(id.slice(0, index));
    }
  }

  /** Whether a node runs together with the siblings next to it that do so too. */
  isConcurrent(node: TestNode): boolean {
    return !!node.inherited('concurrent') && !this.alone.has(node.id);
  }

  /** How many of its children a node runs at once, whatever they are marked. */
  concurrencyOf(parent: TestNode): number {
    return this.alone.has(parent.id) ? 1 : (parent.inherited('concurrency') ?? 1);
  }

  /** Whether a test counts towards the file's limit. Its subtests share its slot. */
  needsSlot(test: TestNode): boolean {
    return !test.isInTest && test.isWithin((node) => this.isConcurrent(node));
  }

  /** Whether tests other than those around it may run while this one does. */
  mayOverlap(test: TestNode): boolean {
    return test.isWithin((node) => this.isConcurrent(node) || (!!node.parent && this.concurrencyOf(node.parent) > 1));
  }

  /** Takes a slot. It returns a promise only if all are taken. */
  enter(test: TestNode): Promise<void> | undefined {
    if (this.running++ < (test.rules.maxConcurrency ?? DEFAULT_MAX_CONCURRENCY)) return undefined;
    return new NativePromise((resolve) => append(this.waiting, resolve));
  }

  leave(): void {
    this.running--;
    if (this.served < this.waiting.length) this.waiting[this.served++]?.();
  }
}
