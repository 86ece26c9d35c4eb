import { isThenable } from '../../src/failure/condition.js';
import { show } from '../../src/failure/show.js';
import type { Entry } from '../engine/entry.js';
import { addNode, openGroup } from '../engine/register.js';
import { NATIVE } from './define.js';

export interface BenchOptions {
  /** How long to measure for, in milliseconds. The default is 500. */
  time?: number | undefined;
  /** The least number of calls to measure. The default is 16. */
  iterations?: number | undefined;
}

const TIME_LIMIT_MS = 60_000;

async function measure(entry: Entry, fn: () => unknown, { time = 500, iterations = 16 }: BenchOptions): Promise<void> {
  const { Bench } = await import('tinybench');
  // One call shows whether it works at all, and whether it must be awaited.
  const first = fn();
  const isAsync = isThenable(first);
  await first;
  if (entry.hasFailed) return;
  const warmup = { warmupTime: time / 4, warmupIterations: Math.ceil(iterations / 4) };
  const suite = new Bench({ time, iterations, ...warmup, throws: true });
  suite.add('task', fn, { async: isAsync });
  const result = (await suite.run())[0]?.result;
  if (result?.state !== 'completed') throw new Error(`The benchmark did not complete: ${result?.state}`);
  const { mean, moe, samplesCount } = result.latency;
  entry.send({ type: 'timing', id: entry.id, timing: { meanMs: mean, marginMs: moe, samples: samplesCount } });
}

export function bench(name: string, fn: () => unknown): void;
export function bench(name: string, options: BenchOptions, fn: () => unknown): void;
export function bench(name: string, ...rest: unknown[]): void {
  const [fn, options = {}] = (typeof rest[0] === 'function' ? rest : [rest[1], rest[0]]) as [
    () => unknown,
    BenchOptions?,
  ];
  if (typeof fn !== 'function') throw new TypeError(`bench ${show(name)}: expected a function, not ${show(fn)}`);
  for (const [key, value] of Object.entries(options)) {
    if (!/^(time|iterations)$/.test(key))
      throw new TypeError(`bench: unknown option ${key}; there are time and iterations`);
    if (value !== undefined && !(value >= 0)) throw new TypeError(`bench: ${key} must be a number, not ${show(value)}`);
  }
  const group = openGroup('bench');
  const timeout = group.inherited('timeout') ?? group.entry?.session.options.timeout;
  const limit = timeout ?? TIME_LIMIT_MS + 2 * (options.time ?? 0);
  addNode('benchmark', group, NATIVE, String(name), { timeout: limit }, (entry) => measure(entry, fn, options));
}
