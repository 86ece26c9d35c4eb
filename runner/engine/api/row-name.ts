import { clip, show } from '../../../src/failure/show.js';
import { host } from '../host.js';

function brief(value: unknown): string {
  return clip(host.values.inspect(value, { breakLength: Number.POSITIVE_INFINITY, depth: 2 }), 80);
}

/** A text as it is, and an object as it describes itself, if it does. */
function plain(value: unknown): string {
  if (typeof value === 'string') return value;
  const { toString: describe } = Object(value);
  const describesItself = typeof describe === 'function' && !String(describe).includes('[native code]');
  return describesItself ? String(value) : brief(value);
}

function json(value: unknown): string {
  try {
    return `${JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}` : item))}`;
  } catch {
    // It says [Circular], or throws for any other cause.
    return host.values.format('%j', value);
  }
}

function fill(letter: string, value: unknown): string {
  if (letter === 's') return plain(value);
  if (letter === 'j') return json(value);
  return /[oOp]/.test(letter) ? brief(value) : host.values.format(`%${letter}`, value);
}

/** No value can keep its test from being registered. */
function orShown(value: unknown, describe: () => string): string {
  try {
    return describe();
  } catch {
    return show(value);
  }
}

/** Fills a name's `%s`, `%d`, `%i`, `%f`, `%j`, `%o`, `%#` and `$field` from one row of a table. */
export function nameForRow(template: string, values: readonly unknown[], index: number): string {
  const [first] = values;
  let used = 0;
  return template.replace(/%([sdifjoOpc#%])|\$([a-zA-Z_]\w*(?:\.\w+)*)/g, (match, letter: string, path?: string) => {
    if (path) {
      const keys = path.split('.');
      return orShown(first, () =>
        Object(first) === first && (keys[0] as string) in Object(first)
          ? plain(keys.reduce((value, key) => Object(value)[key], first))
          : match,
      );
    }
    if (letter === '%' || letter === '#') return letter === '%' ? '%' : String(index);
    if (used === values.length) return match;
    const value = values[used++];
    return orShown(value, () => fill(letter, value));
  });
}
