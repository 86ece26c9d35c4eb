// Finds a number in a sorted list:  search WANTED NUMBER...
import { assert, check, DEBUG } from 'everycheck-core';

function isSorted(values: number[]): boolean {
  return values.every((value, index) => index === 0 || values[index - 1] <= value);
}

function search(values: number[], wanted: number): number {
  // It would make a search take linear time, which only a debug build can afford.
  assert(isSorted(values), 'the list is not sorted');
  let low = 0;
  for (let high = values.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (DEBUG) console.error(`probing ${middle}`);
    if (values[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return values[low] === wanted ? low : -1;
}

const [wanted, ...values] = process.argv.slice(2).map(Number);
check([wanted, ...values].every(Number.isFinite), 'usage: search WANTED NUMBER...', 2);
console.log(search(values, wanted));
