// What `equal` compares of built-in objects, beyond their enumerable properties.

type Contents = Record<string, unknown>;

/** The name that `Object.prototype.toString` gives an object, such as `Map`. It holds across realms. */
export function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function pick(value: object, ...keys: string[]): Contents {
  return Object.fromEntries(keys.map((key) => [key, (value as Contents)[key]]));
}

/** The state that a built-in keeps out of sight, by the name that a difference is reported under. */
export function hiddenContents(value: object, tag: string): Contents | undefined {
  if (value instanceof Error || tag === 'Error') return pick(value, 'name', 'message', 'cause', 'errors');
  switch (tag) {
    case 'RegExp':
      return pick(value, 'source', 'flags', 'lastIndex');
    case 'URL':
      return pick(value, 'href');
    case 'URLSearchParams':
    case 'Headers':
    case 'FormData':
      return { entries: [...(value as Iterable<unknown>)] };
    case 'Intl.Locale':
      return { name: String(value) };
    // Their bodies can be read only by waiting.
    case 'Blob':
    case 'File':
      return pick(value, 'name', 'size', 'type');
    case 'Request':
    case 'Response':
      return pick(value, 'method', 'url', 'status', 'statusText', 'headers');
    default:
      return undefined;
  }
}

/** For objects that are equal or not as a whole, the verdict; nothing for the rest. */
export function wholeVerdict(actual: object, expected: object, tag: string): boolean | undefined {
  if (/^(Date|Number|String|Boolean|BigInt|Symbol)$/.test(tag)) return Object.is(actual.valueOf(), expected.valueOf());
  if (tag === 'KeyObject') return (actual as { equals(other: object): boolean }).equals(expected);
  if (tag.startsWith('Temporal.')) return String(actual) === String(expected);
  // Nothing of these can be read, so only identity could prove them equal.
  return /^(Weak(Map|Set|Ref)|Promise|CryptoKey)$/.test(tag) ? false : undefined;
}

/** The elements of a typed array, or the bytes of a buffer or view. */
export function elementsOf(value: object, tag: string): ArrayLike<number | bigint> | undefined {
  if (tag === 'ArrayBuffer' || tag === 'SharedArrayBuffer') return new Uint8Array(value as ArrayBuffer);
  if (!ArrayBuffer.isView(value)) return undefined;
  return tag === 'DataView' ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : (value as Uint8Array);
}

/** Listing the keys of a longer typed array would cost far more than comparing it. */
const MAX_KEYED_LENGTH = 10_000;

/** Own enumerable keys, symbols included, without the indices of a typed array. */
export function keysOf(value: object): (string | symbol)[] {
  const length = ArrayBuffer.isView(value) ? ((value as Uint8Array).length ?? 0) : 0;
  const keys: (string | symbol)[] = length > MAX_KEYED_LENGTH ? [] : Object.keys(value).slice(length);
  for (const symbol of Object.getOwnPropertySymbols(value)) if (hasKey(value, symbol)) keys.push(symbol);
  return keys;
}

export function hasKey(value: object, key: string | symbol): boolean {
  return Object.prototype.propertyIsEnumerable.call(value, key);
}
