// Prints a value on one line in the manner of Node's `util.inspect`, for where there is no Node.

const MAX_DEPTH = 4;
const MAX_ITEMS = 30;

function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

function primitiveText(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return value.name ? `[Function: ${value.name}]` : '[Function (anonymous)]';
  return Object.is(value, -0) ? '-0' : String(value);
}

/** The text of an object that is not shown by its parts. */
function wholeText(value: object): string | undefined {
  const own: unknown = Reflect.get(value, Symbol.for('nodejs.util.inspect.custom'));
  if (typeof own === 'function') return String(own.call(value));
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  if (value instanceof Error || value instanceof RegExp || value instanceof URL) return String(value);
  return 'outerHTML' in value ? String(value.outerHTML) : undefined;
}

function itemTexts<Item>(items: Iterable<Item>, count: number, textOf: (item: Item) => string): string {
  const texts: string[] = [];
  for (const item of items) if (texts.push(textOf(item)) === MAX_ITEMS) break;
  if (count > MAX_ITEMS) texts.push(`... ${count - MAX_ITEMS} more items`);
  return count > 0 ? ` ${texts.join(', ')} ` : '';
}

function textOf(value: unknown, parents: object[]): string {
  if (typeof value !== 'object' || value === null) return primitiveText(value);
  const whole = wholeText(value);
  if (whole !== undefined) return whole;
  const name: string = Object.getPrototypeOf(value)?.constructor?.name ?? 'Object';
  if (parents.includes(value)) return '[Circular]';
  if (parents.length > MAX_DEPTH) return `[${name}]`;
  const inner = (part: unknown): string => textOf(part, [...parents, value]);
  if (value instanceof Set) return `${name}(${value.size}) {${itemTexts(value, value.size, inner)}}`;
  if (value instanceof Map)
    return `${name}(${value.size}) {${itemTexts(value, value.size, (entry) => entry.map(inner).join(' => '))}}`;
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) {
    const list = value as unknown[];
    return `${name === 'Array' ? '' : `${name}(${list.length}) `}[${itemTexts(list, list.length, inner)}]`;
  }
  const keys = Object.keys(value);
  const propertyText = (key: string): string => {
    // Showing a value must not run its getters.
    const property = Object.getOwnPropertyDescriptor(value, key);
    return `${/^[a-z_]\w*$/i.test(key) ? key : quote(key)}: ${property?.get ? '[Getter]' : inner(property?.value)}`;
  };
  return `${name === 'Object' ? '' : `${name} `}{${itemTexts(keys, keys.length, propertyText)}}`;
}

export function inspectPortably(value: unknown): string {
  return textOf(value, []);
}
