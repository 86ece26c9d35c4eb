// Settings were read in the user's project, so the paths in them must be made to lead into a worker's copy.
import { pathToFileURL } from 'node:url';

const escaped = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
const withSlashes = (path: string): string => path.replaceAll('\\', '/');

/** The ways in which a setting may hold a path: as it is, in a glob, in a URL, or in a regular expression. */
const SPELLINGS: ((path: string) => string)[] = [
  (path) => pathToFileURL(path).href,
  (path) => path,
  withSlashes,
  escaped,
  (path) => escaped(path).replaceAll('/', '\\/'),
];

const PATH_START = String.raw`(?<![^\s=:;,"'(^|!])`;
const PATH_END = String.raw`(?![^\\/:;,"')|$])`;
/** Installed packages are loaded from where they are. */
const NOT_A_PACKAGE = String.raw`(?![^:;,"'|]*[\\/]node_modules\b)`;

/** A function that copies JSON data, with each path in the folder `from` changed to the same place in `to`. */
export function relocation(from: string, to: string): <Data>(data: Data) => Data {
  const replacements = new Map(SPELLINGS.toReversed().map((spell) => [spell(from), spell(to)]));
  const spellings = [...replacements.keys()].map(escaped).join('|');
  const pattern = new RegExp(`${PATH_START}(?:${spellings})${PATH_END}${NOT_A_PACKAGE}`, 'g');
  const relocate = (value: unknown): unknown => {
    if (typeof value === 'string') return value.replace(pattern, (found) => replacements.get(found) as string);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(relocate);
    return Object.fromEntries(Object.entries(value).map(([key, own]) => [relocate(key), relocate(own)]));
  };
  return relocate as <Data>(data: Data) => Data;
}
