import { inspect } from 'node:util';
import { clip } from '../../../src/failure/show.js';

function brief(value: unknown): string {
  return clip(inspect(value, { breakLength: Number.POSITIVE_INFINITY, depth: 2 }), 80);
}

function plain(value: unknown): string {
  return typeof value === 'string' ? value : brief(value);
}

/** Fills a name's `%s`, `%d`, `%i`, `%f`, `%j`, `%o`, `%#` and `$field` from one row of a table. */
export function nameForRow(template: string, values: readonly unknown[], index: number): string {
  const [first] = values;
  let used = 0;
  return template.replace(/%([sdifjop#%])|\$([a-z_]\w*(?:\.\w+)*)/gi, (match, letter?: string, path?: string) => {
    if (path) {
      const keys = path.split('.');
      if (Object(first) !== first || !((keys[0] as string) in Object(first))) return match;
      return plain(keys.reduce((value, key) => Object(value)[key], first));
    }
    if (letter === '%' || letter === '#') return letter === '%' ? '%' : String(index);
    if (used === values.length) return match;
    const value = values[used++];
    if (letter === 'j') return JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? `${item}` : item));
    if (letter === 'i' && typeof value === 'number') return String(Math.trunc(value));
    return letter === 's' ? plain(value) : brief(value);
  });
}
