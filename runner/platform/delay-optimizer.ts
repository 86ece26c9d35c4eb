import v8 from 'node:v8';

const { setFlagsFromString } = v8;
const V8_VERSION = Number.parseInt(process.versions.v8, 10);

/**
 * Test code mostly runs once, so V8's optimizer takes a quarter of a run's time and gives little back. This has it
 * wait some eight times longer, which a hot loop reaches within milliseconds; longer still slows suites that compute.
 * It also lets the young generation grow to its usual limit in one step. The flags go by V8's version.
 */
export function delayOptimizer(): void {
  if (V8_VERSION > 13) return;
  const patience =
    V8_VERSION === 11
      ? '--interrupt-budget=500000'
      : '--invocation-count-for-maglev=3000 --invocation-count-for-turbofan=24000';
  setFlagsFromString(`${patience} --semi-space-growth-factor=16`);
}
