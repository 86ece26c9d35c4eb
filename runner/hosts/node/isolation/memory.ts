import v8 from 'node:v8';
import vm from 'node:vm';
import { now } from '../../../platform/originals.js';

const MEGABYTE = 2 ** 20;
/** What an earlier file loaded is garbage, which V8 would let grow to gigabytes. It is collected past this. */
const ALLOWANCE = 120 * MEGABYTE;
/** A worker that holds more than these even then is replaced, which bounds what leaks can cost. */
const MAX_LIVE = 250 * MEGABYTE;
const MAX_RESIDENT = 550 * MEGABYTE;

const { getHeapStatistics, setFlagsFromString } = v8;
const { runInNewContext } = vm;
const { rss } = process.memoryUsage;

function heldBytes(): number {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
  return heap + external;
}

function findCollector(): () => void {
  if (globalThis.gc) return globalThis.gc;
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  setFlagsFromString('--no-expose-gc');
  return collect;
}

/** Keeps a worker's memory level from file to file. */
export class Memory {
  private readAt = now();
  private live = 0;
  private collect: (() => void) | undefined;

  private residentExcess(): number | false {
    // Asking takes as long as a few tests do.
    if (now() - this.readAt < 250) return false;
    this.readAt = now();
    return rss() > MAX_RESIDENT && rss();
  }

  /** Says how much is held, if that is too much. */
  reclaim(): string | undefined {
    if (heldBytes() > this.live + ALLOWANCE) {
      this.collect ??= findCollector();
      this.collect();
      this.live = heldBytes();
    }
    const excess = this.live > MAX_LIVE ? this.live : this.residentExcess();
    return excess ? `left its worker holding ${Math.round(excess / MEGABYTE)} MB` : undefined;
  }
}
