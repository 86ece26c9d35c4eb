import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import { suggestion } from '../../../parent/config/suggest.js';

/** Every key that a runner's configuration may have, by what becomes of it. */
export interface Keys {
  /** Those that are read, and those that cannot change a verdict. */
  accepted: readonly string[];
  /** Those that work in part or not at all, and need only a note, each with that note's end. */
  noted?: Record<string, string>;
  /** Those that could change a verdict and are not supported, each with what to do. They may be off or empty. */
  refused?: Record<string, string>;
}

function isSet(value: unknown): boolean {
  return typeof value === 'object' && value !== null ? Object.keys(value).length > 0 : !!value;
}

/** Throws for a key that is refused, and gives a note for each that has no effect. `owner` is the runner's name. */
export function reviewKeys(
  configuration: object,
  { accepted, noted = {}, refused = {} }: Keys,
  owner: string,
): string[] {
  return Object.entries(configuration).flatMap(([key, value]) => {
    if (accepted.includes(key) || value === undefined) return [];
    const subject = `${owner}'s option "${key}"`;
    if (Object.hasOwn(noted, key)) return isSet(value) ? `${subject} ${noted[key]}` : [];
    if (!Object.hasOwn(refused, key))
      return `"${key}" is no option of ${owner}'s, and has no effect${suggestion(key, accepted)}`;
    if (isSet(value)) throw new ConfigurationError(`${subject} is not supported; ${refused[key]}`);
    return [];
  });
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
