// The counts that instrumented code adds to. They outlive the modules, which are evaluated again for each test file.
import { COUNTS_GLOBAL } from '../../../protocol/coverage-counts.js';

const { defineProperty } = Object;

/** The expression by which code reaches its counts. */
export const countsExpression = (key: string): string => `${COUNTS_GLOBAL}.${key}`;

export class Counters {
  private readonly arrays: Record<string, Float64Array> = Object.create(null);
  /** Those that have been used since they were last taken, so that taking does not slow down as files add up. */
  private used: [key: string, counts: Float64Array][] = [];

  constructor() {
    defineProperty(globalThis, COUNTS_GLOBAL, { value: this.arrays });
  }

  private awaitUse(key: string, counts: Float64Array): void {
    const get = (): Float64Array => {
      this.used[this.used.length] = [key, counts];
      defineProperty(this.arrays, key, { __proto__: null, value: counts } as PropertyDescriptor);
      return counts;
    };
    defineProperty(this.arrays, key, { __proto__: null, get, configurable: true } as PropertyDescriptor);
  }

  add(key: string, size: number): void {
    if (!(key in this.arrays)) this.awaitUse(key, new Float64Array(size));
  }

  /** Gives the counts since the last call. */
  take(): [key: string, hits: number[]][] {
    return this.used.splice(0).map(([key, counts]) => {
      const hits = [...counts];
      this.awaitUse(key, counts.fill(0));
      return [key, hits];
    });
  }
}
