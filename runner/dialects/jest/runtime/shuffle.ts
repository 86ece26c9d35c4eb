// The order that `--randomize` gives for a seed, so that Jest's seeds find the same faults here
// (jest-circus/src/shuffleArray.ts). Its numbers are the low halves of xoroshiro128+, as the package pure-rand draws them.

const RANGE = 2 ** 32;

const rotate = (word: bigint, bits: bigint): bigint => BigInt.asUintN(64, word << bits) | (word >> (64n - bits));

/** Gives the function that shuffles one file's lists, which must come in the order that they run in. */
export function createShuffle(seed: number): <Item>(items: readonly Item[]) => Item[] {
  const low = BigInt(seed >>> 0);
  let [first, second] = [BigInt.asUintN(64, ~low), low << 32n];

  function next(): number {
    const drawn = Number(BigInt.asIntN(32, first + second));
    const mixed = first ^ second;
    first = rotate(first, 24n) ^ mixed ^ BigInt.asUintN(64, mixed << 16n);
    second = rotate(mixed, 37n);
    return drawn + RANGE / 2;
  }

  /** Numbers above the last whole multiple of `count` would favour the low results. */
  function below(count: number): number {
    const drawn = next();
    return drawn < RANGE - (RANGE % count) ? drawn % count : below(count);
  }

  return <Item>(items: readonly Item[]) => {
    const order = [...items];
    for (const at of order.keys()) {
      const other = at + below(order.length - at);
      [order[at], order[other]] = [order[other] as Item, order[at] as Item];
    }
    return order;
  };
}
