// Values that stand for many others in what `equal` expects.
import { CheckError } from '../failure/check-error.js';
import { show } from '../failure/show.js';
import { tagOf } from './contents.js';
import { type Class, fitsFunction, isClass, type Predicate } from './fits.js';
import { RULE, type Rule } from './rule.js';

/** What `anything` and `having` return. It has a meaning only inside an expected value or a mask. */
export class Placeholder {
  /** The rule is under a registered symbol, so that every copy of this package can read it. */
  constructor(rule: Rule, text: () => string) {
    Object.defineProperty(this, RULE, { value: rule });
    Object.defineProperty(this, Symbol.for('nodejs.util.inspect.custom'), { value: text });
  }
}

/**
 * Stands for any value but `null` and `undefined`; or for those of a class, the strings that a RegExp matches, or the
 * values that a function accepts.
 * @example check(equal(user, { id: anything(Number), name: 'Ada' }));
 */
export function anything(...given: [match?: Class | RegExp | Predicate]): Placeholder {
  const [match] = given;
  if (given.length === 0)
    return new Placeholder(
      { accepts: (value) => value !== null && value !== undefined, label: 'Anything' },
      () => 'anything()',
    );
  if (match instanceof RegExp) {
    const accepts = (value: unknown): boolean => typeof value === 'string' && value.search(match) >= 0;
    return new Placeholder({ accepts, label: `StringMatching ${match}` }, () => `anything(${match})`);
  }
  if (typeof match !== 'function')
    throw new CheckError(`anything: expected a class, a RegExp or a function, not ${show(match)}`);
  // A function's name or source would change a stored snapshot whenever it is compiled in another way.
  const label = isClass(match) ? `Any<${match.name}>` : 'Satisfying<Function>';
  return new Placeholder(
    { accepts: (value) => fitsFunction(value, match), label },
    () => `anything(${match.name || match})`,
  );
}

/**
 * Stands for any object that has these properties, own or inherited, whatever others it has.
 * @example check(equal(response, having({ status: 200 })));
 */
export function having(properties: object): Placeholder {
  // The entries of a map, or the message of an error, are not among its keys, and would go unchecked.
  if (typeof properties !== 'object' || !properties || tagOf(properties) !== 'Object' || RULE in properties)
    throw new CheckError(`having: expected an object of properties, not ${show(properties)}`);
  return new Placeholder({ properties }, () => `having(${show(properties)})`);
}
