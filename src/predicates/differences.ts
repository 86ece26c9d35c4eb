import { elementsOf, hasKey, hiddenContents, keysOf, tagOf, wholeVerdict } from './contents.js';
import { type Rule, ruleOf } from './rule.js';

export const MAX_DIFFERENCES = 10;

/** The way from the root to a value, leaf first, so that a step costs nothing to add. */
export interface Path {
  parent: Path | undefined;
  key: unknown;
  inMap?: boolean;
}

export interface Difference {
  kind: 'value' | 'type' | 'missing' | 'unexpected';
  path: Path | undefined;
  actual?: unknown;
  expected?: unknown;
}

/** A comparison in progress. It yields the comparisons it depends on, so depth costs no call stack. */
type Comparison = Generator<Comparison, void, void>;
type Indexed = Record<string | symbol, unknown>;

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** One walk over two values. They are equal exactly when it finds no difference. */
class Walk {
  readonly found: Difference[] = [];
  private limit = MAX_DIFFERENCES + 1;
  /** Pairs already met, which ends cycles and keeps shared structure linear. */
  readonly met = new Map<object, Set<object>>();
  private readonly trail: [partners: Set<object>, expected: object][] = [];

  private get full(): boolean {
    return this.found.length >= this.limit;
  }

  private add(kind: Difference['kind'], path: Path | undefined, actual?: unknown, expected?: unknown): void {
    if (!this.full) this.found.push({ kind, path, actual, expected });
  }

  private isFirstMeeting(actual: object, expected: object): boolean {
    const partners = this.met.get(actual) ?? new Set();
    if (partners.has(expected)) return false;
    this.met.set(actual, partners.add(expected));
    this.trail.push([partners, expected]);
    return true;
  }

  *compare(actual: unknown, expected: unknown, path: Path | undefined): Comparison {
    if (Object.is(actual, expected)) return;
    const rule = ruleOf(expected);
    if (rule) return yield this.compareWithPlaceholder(actual, expected as object, rule, path);
    if (!isObject(actual) || !isObject(expected)) return this.add('value', path, actual, expected);
    const custom = (actual as Indexed)[Symbol.for('everycheck.equal')];
    const tag = tagOf(actual);
    if (Object.getPrototypeOf(actual) !== Object.getPrototypeOf(expected) || tag !== tagOf(expected)) {
      return this.add('type', path, actual, expected);
    }
    if (typeof custom === 'function') {
      return custom.call(actual, expected) ? undefined : this.add('value', path, actual, expected);
    }
    if (!this.isFirstMeeting(actual, expected)) return;
    if (tag !== 'Object' && wholeVerdict(actual, expected, tag) === false)
      return this.add('value', path, actual, expected);

    const hidden = hiddenContents(actual, tag);
    const elements = elementsOf(actual, tag);
    if (hidden) yield this.compareProperties(hidden, hiddenContents(expected, tag) ?? {}, path);
    else if (elements) this.compareElements(elements, elementsOf(expected, tag) ?? [], path);
    else if (Array.isArray(actual)) this.compareLengths(actual, expected as unknown[], path);
    else if (actual instanceof Map || tag === 'Map')
      yield this.compareEntries(actual as never, expected as never, path, true);
    else if (actual instanceof Set || tag === 'Set')
      yield this.compareEntries(actual as never, expected as never, path, false);
    // These hold their contents, and caches of them, under internal keys on some versions of Node.
    if (!/^(URL|URLSearchParams|Headers|FormData|KeyObject)$/.test(tag)) {
      yield this.compareProperties(actual as Indexed, expected as Indexed, path, hidden);
    }
  }

  private *compareWithPlaceholder(actual: unknown, expected: object, rule: Rule, parent: Path | undefined): Comparison {
    if ('accepts' in rule) return rule.accepts(actual) ? undefined : this.add('value', parent, actual, expected);
    if (Object(actual) !== actual) return this.add('value', parent, actual, expected);
    for (const key of keysOf(rule.properties)) {
      const wanted = (rule.properties as Indexed)[key];
      if (key in (actual as object)) yield this.compare((actual as Indexed)[key], wanted, { parent, key });
      else this.add('missing', { parent, key }, undefined, wanted);
    }
  }

  private compareLengths(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>, parent: Path | undefined): void {
    if (actual.length !== expected.length) this.add('value', { parent, key: 'length' }, actual.length, expected.length);
  }

  private compareElements(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>, parent: Path | undefined): void {
    this.compareLengths(actual, expected, parent);
    const length = Math.min(actual.length, expected.length);
    for (let index = 0; index < length; index++) {
      if (Object.is(actual[index], expected[index])) continue;
      this.add('value', { parent, key: String(index) }, actual[index], expected[index]);
      if (this.full) return;
    }
  }

  private *compareProperties(actual: Indexed, expected: Indexed, parent: Path | undefined, done?: object): Comparison {
    for (const key of keysOf(actual)) {
      if (this.full) return;
      const value = actual[key];
      if (!hasKey(expected, key)) this.add('unexpected', { parent, key }, value);
      else if (!(done && hasKey(done, key))) {
        const wanted = expected[key];
        if (!Object.is(value, wanted)) yield this.compare(value, wanted, { parent, key });
      }
    }
    for (const key of keysOf(expected)) {
      if (!hasKey(actual, key)) this.add('missing', { parent, key }, undefined, expected[key]);
    }
  }

  /** Maps and sets. An object key may match any equal key on the other side, but only one. */
  private *compareEntries(
    actual: Map<unknown, unknown>,
    expected: Map<unknown, unknown>,
    parent: Path | undefined,
    inMap: boolean,
  ): Comparison {
    const pathTo = (key: unknown): Path | undefined => (inMap ? { parent, key, inMap } : parent);
    // In a map, the same object key can still belong with another, equal key that has the right value.
    const isSettled = (key: unknown, value: unknown, other: Map<unknown, unknown>): boolean =>
      other.has(key) && (!inMap || !isObject(key) || Object.is(value, other.get(key)));
    const unmatched = new Set([...expected.entries()].filter(([key, value]) => !isSettled(key, value, actual)));
    const hasPlaceholders = [...unmatched].some(([key]) => ruleOf(key));

    for (const entry of actual.entries()) {
      if (this.full) return;
      const [key, value] = entry;
      if (isSettled(key, value, expected)) {
        if (inMap) yield this.compare(value, expected.get(key), pathTo(key));
        continue;
      }
      let matched = false;
      for (const candidate of isObject(key) || hasPlaceholders ? unmatched : []) {
        matched = yield* inMap ? this.attempt(entry, candidate) : this.attempt(key, candidate[0]);
        if (matched && unmatched.delete(candidate)) break;
      }
      if (!matched) this.add('unexpected', pathTo(key), value);
    }
    for (const [key, value] of unmatched) this.add('missing', pathTo(key), undefined, value);
  }

  /** Tries a pairing, and takes back all that was noted or assumed if it does not fit. */
  private *attempt(actual: unknown, expected: unknown): Generator<Comparison, boolean, void> {
    const { limit } = this;
    const known = this.found.length;
    const assumed = this.trail.length;
    this.limit = known + 1;
    yield this.compare(actual, expected, undefined);
    this.limit = limit;
    if (this.found.length === known) return true;
    this.found.length = known;
    for (const [partners, partner] of this.trail.splice(assumed)) partners.delete(partner);
    return false;
  }
}

export interface Compared {
  /** At most one more than `MAX_DIFFERENCES`, and none if the values are equal. */
  differences: Difference[];
  /** The objects of `actual` that were compared by their contents. */
  objects: Iterable<object>;
}

export function compareDeeply(actual: unknown, expected: unknown): Compared {
  const walk = new Walk();
  const stack = [walk.compare(actual, expected, undefined)];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const step = top.next();
    if (step.done) stack.pop();
    else stack.push(step.value);
  }
  return { differences: walk.found, objects: walk.met.keys() };
}

export function findDifferences(actual: unknown, expected: unknown): Difference[] {
  return compareDeeply(actual, expected).differences;
}
