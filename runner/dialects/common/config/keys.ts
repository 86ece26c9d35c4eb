import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { suggestion } from '../../../parent/config/suggest.js';

function isSet(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : !!value;
}

/** Every key of a runner's configuration, by what becomes of it. */
export interface KeyTable {
  used: readonly string[];
  /** The keys that each of the project's own tools is given. */
  handedOn?: Record<string, readonly string[]>;
  /** The keys that cannot change a verdict, under the reason why not. */
  withoutBearing?: Record<string, readonly string[]>;
  /** The keys that could change a verdict and are not supported, each with what to do. They may be off or empty. */
  refused?: Record<string, string>;
}

export function keysOf({ used, handedOn = {}, withoutBearing = {}, refused = {} }: KeyTable): string[] {
  return [used, ...Object.values(handedOn), ...Object.values(withoutBearing), Object.keys(refused)].flat();
}

/** Throws for a key that is refused, and gives a note for each that the table lacks. `title` is the runner's name. */
export function reviewOptions(options: object, table: KeyTable, title: string): string[] {
  const { refused = {} } = table;
  const known = keysOf(table);
  return Object.entries(options).flatMap(([key, value]) => {
    if (Object.hasOwn(refused, key) && isSet(value))
      throw new ConfigurationError(`${title}'s option "${key}" is not supported; ${refused[key]}`);
    if (known.includes(key) || value === undefined) return [];
    return `"${key}" is no option of ${title}'s, and has no effect${suggestion(key, known)}`;
  });
}
