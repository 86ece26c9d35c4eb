// How far the children of a file, a group or a running test have come.
import type { TestNode } from './attempt.js';
import type { Planned } from './rule-functions.js';
import { append, SafeSet, SafeWeakMap } from './unpatched.js';

/** Work under way, to which more may be added while it is waited for. */
export class Pending {
  private readonly work: Promise<unknown>[] = [];
  /** How much of it is known to have ended. */
  private ended = 0;

  get isEnded(): boolean {
    return this.ended === this.work.length;
  }

  add(work: Promise<unknown>): Promise<unknown> {
    append(this.work, work);
    return work;
  }

  async untilEnded(): Promise<void> {
    for (let index = this.ended; index < this.work.length; index++) {
      await this.work[index];
      if (this.ended === index) this.ended++;
    }
  }
}

class Queue extends Pending {
  /** How many of the parent's children have been planned. */
  admitted = 0;
  /** How many are known to have all their own children. */
  complete = 0;
  isWaitingToAdmit = false;
  readonly items: Planned[] = [];
  /** How many of the items have been started. */
  taken = 0;
  /** The children that a dialect has started, or queued. */
  readonly started = new SafeSet<Planned>();
  /** How many loops are taking items. */
  consumers = 0;
  /** The tests whose retry was put off, and how many of them have had it. */
  readonly retries: TestNode[] = [];
  retried = 0;

  // biome-ignore lint/complexity/noUselessConstructor: the implicit one uses the arrays' iterator, which tests stub
  constructor() {
    super();
  }
}

const queues = new SafeWeakMap<TestNode, Queue>();

export function queueOf(parent: TestNode): Queue {
  const queue = queues.get(parent) ?? new Queue();
  queues.set(parent, queue);
  return queue;
}

/** For a test, whose next attempt defines its subtests again. */
export function resetQueue(parent: TestNode): void {
  queues.delete(parent);
}
