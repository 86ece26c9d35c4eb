import { check, close, describe, equal, test, throws } from 'everycheck/test';
import { total } from '../src/cart.js';

describe('totals', () => {
  test('adds tax', () => {
    const items = [{ sku: 'a', price: 100 }];
    const net = 100;
    check(total(items) === net * 1.2, 'tax is added once', 4);
    const receipt = { lines: items.length, paid: false };
    check(equal(receipt, { lines: 1, paid: true }));
  });

  test('splits evenly', () => {
    check(close([33.33, 33.33, 33.34], 100 / 3, { abs: 0.005 }));
  });

  test('never returns', { timeout: 100 }, () => {
    for (;;);
  });

  test('refuses an empty cart', () => {
    check(throws(() => total([]), { code: 3 }));
  });
});
