import { hashText } from './hash.js';

/** The items in an order that depends only on the seed and on each one's key, so a subset keeps its order. */
export function shuffled<Item>(items: readonly Item[], seed: number, keyOf: (item: Item) => string): Item[] {
  const rankOf = (item: Item): number => {
    // Keys that differ only at the end hash to near numbers, so the hash is hashed again.
    const first = hashText(`${seed}:${keyOf(item)}`);
    return hashText(String(first), first);
  };
  return items
    .map((item) => ({ item, rank: rankOf(item) }))
    .sort((left, right) => left.rank - right.rank)
    .map(({ item }) => item);
}
