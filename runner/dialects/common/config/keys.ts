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
