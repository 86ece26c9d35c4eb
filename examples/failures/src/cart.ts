import { check } from 'everycheck';

export interface Item {
  sku: string;
  price: number;
}

/** The deliberate bug: tax is added twice. */
export function total(items: Item[]): number {
  check(items.length > 0, 'the cart is empty', 3);
  return items.reduce((sum, { price }) => sum + price, 0) * 1.2 * 1.2;
}
