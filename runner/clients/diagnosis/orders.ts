// Orders of tests. An order is a list of test ids, in which the tests of a file, and of a group, stay together.
import { groupBy } from '../../protocol/group-by.js';

export type Order = readonly string[];

/** A test's id, or the children of a file or group. */
type Tree = string | Tree[];

const partsOf = (id: string): string[] => id.split('::');

export const fileOf = (id: string): string => partsOf(id)[0] as string;

function treeOf(ids: Order, depth = 0): Tree[] {
  // A test and a group may have one title, so a test's key is its whole id.
  const keyOf = (id: string): string => (partsOf(id).length > depth + 1 ? `${partsOf(id)[depth]}::` : id);
  return [...groupBy([...ids], keyOf)].map(([key, own]) => (key === own[0] ? key : treeOf(own, depth + 1)));
}

const evenCount = ({ length }: Tree[]): number => length + (length % 2);

/**
 * A row of Williams's Latin square: 0, 1, n-1, 2, n-2 and so on, each shifted by the row's number. For an even n, each
 * item directly follows each other in one of the n rows, and comes first in one.
 */
function rowOf(children: Tree[], row: number): Tree[] {
  const count = evenCount(children);
  const indexAt = (place: number): number => (place % 2 === 1 ? (place + 1) / 2 : count - place / 2);
  // Of an odd number of children, the one that fills them up is left out again.
  return Array.from({ length: count }, (_, place) => children[(indexAt(place) + row) % count]).filter(
    (child) => child !== undefined,
  );
}

const arrange = (tree: Tree, row: number): string[] =>
  typeof tree === 'string' ? [tree] : rowOf(tree, row).flatMap((child) => arrange(child, row));

const rowsIn = (tree: Tree): number =>
  typeof tree === 'string'
    ? 0
    : tree.reduce((max, child) => Math.max(max, rowsIn(child)), tree.length > 1 ? evenCount(tree) : 0);

/**
 * Other orders to try. The first is the reverse. In the rest, each file directly follows each other file at least
 * once, and so does each test or group within its file or group.
 */
export function otherOrders(ids: Order): { count: number; at(index: number): Order } {
  const tree = treeOf(ids);
  const rows = rowsIn(tree);
  // Two items have only one other order.
  const count = ids.length === 2 ? 1 : rows && rows + 1;
  return { count, at: (index) => (index === 0 ? ids.toReversed() : arrange(tree, index - 1)) };
}

/** An order of the same tests in which one comes last, and so do the groups around it. */
export function withLast(ids: Order, last: string): Order {
  const groups = partsOf(last).slice(0, -1);
  const sharedDepth = (id: string): number => {
    const own = partsOf(id).slice(0, -1);
    const depth = groups.findIndex((part, index) => part !== own[index]);
    return depth < 0 ? groups.length : depth;
  };
  const others = ids.filter((id) => id !== last).map((id) => ({ id, depth: sharedDepth(id) }));
  return [...others.sort((left, right) => left.depth - right.depth).map(({ id }) => id), last];
}
