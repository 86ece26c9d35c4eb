import { loadCompiler, loadTraceMapping } from '../../../compiler/lazy.js';

const SAMPLE = `import { check, test } from 'everycheck/test';
import { total } from './cart.js';
export const prices: number[] = [1, 2];
test('adds', async () => { for (const price of prices) check(total([price]).value === price * 2 && !!prices[0]); });
`;

/** Loads and exercises the compiler while watch mode is idle, so that the next edit does not wait for it. */
export function warmUp(): void {
  loadTraceMapping();
  for (let round = 0; round < 10; round++) {
    const options = { name: 'sample.ts', packageType: 'module', compilerOptions: {}, runnerPath: 'sample.ts' };
    loadCompiler().compile(SAMPLE, { ...options, strip: false, explain: true, inTestCode: true, sourceMap: round > 7 });
  }
}
