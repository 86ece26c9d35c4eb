// Times a benchmark. tinybench runs the samples and gives their statistics.
import { isThenable } from '../../src/failure/condition.js';
import { medianOf } from '../protocol/timing.js';
import type { Attempt } from './attempt.js';
import { host } from './host.js';

/**
 * A sample is a batch of calls that takes at least this long. With one for each call, a quick function would be
 * lost in the cost of reading the clock, and its millions of samples would take longer to sort than to gather.
 */
const MIN_SAMPLE_MS = 0.02;

/** Holds the latest result, so that V8 cannot drop the work as unused. */
const kept: { result?: unknown } = {};

/** A function that takes one sample. It has the runner's own clock, since the benchmark may fake the others. */
function createSampler(fn: () => unknown, isAsync: boolean): () => unknown {
  const { now } = host.clock;
  let calls = 1;
  const sampleSince = (start: number): object => {
    const ms = now() - start;
    const sample = { overriddenDuration: ms / calls, overriddenIterationCost: ms };
    if (ms < MIN_SAMPLE_MS) calls *= 2;
    return sample;
  };
  if (isAsync) {
    return async () => {
      const start = now();
      for (let call = 0; call < calls; call++) kept.result = await fn();
      return sampleSince(start);
    };
  }
  return () => {
    const start = now();
    for (let call = 0; call < calls; call++) kept.result = fn();
    return sampleSince(start);
  };
}

/** Measures `fn` for `time` milliseconds and at least `iterations` calls, and sends the timing. */
export async function measure(attempt: Attempt, fn: () => unknown, time: number, iterations: number): Promise<void> {
  const { Bench } = await import('tinybench');
  // One call shows whether it works at all, and whether it must be awaited.
  const first = fn();
  const isAsync = isThenable(first);
  await first;
  if (attempt.hasFailed) return;
  const warmup = { warmupTime: time / 4, warmupIterations: Math.ceil(iterations / 4) };
  const suite = new Bench({ time, iterations: Math.max(1, iterations), ...warmup, throws: true, retainSamples: true });
  suite.add('task', createSampler(fn, isAsync), { async: isAsync });
  const result = (await suite.run())[0]?.result;
  if (result?.state !== 'completed') throw new Error(`The benchmark did not complete: ${result?.state}`);
  const { mean, moe, samples = [] } = result.latency;
  const timing = { meanMs: mean, marginMs: moe, samples: samples.length, median: medianOf(samples) };
  attempt.send({ type: 'timing', id: attempt.id, timing });
}
