// A package.json that cannot be parsed makes a package look absent. This names the real cause.

import { readJson } from './read-json.js';

const UNPARSED_FILE = /^JSONError \{ path: "((?:[^"\\]|\\.)*)"/;

/** What is wrong with the package.json that an error of oxc's resolver blames, if it blames one. */
export function describeBrokenPackage(resolverError: string | undefined): string | undefined {
  const file = UNPARSED_FILE.exec(resolverError ?? '')?.[1]?.replace(/\\(["\\])/g, '$1');
  if (!file) return undefined;
  try {
    readJson(file);
  } catch (error) {
    return (error as Error).message;
  }
  // `readJson` takes more encodings than the resolver does.
  return `${file} must be saved as UTF-8 for packages to be found`;
}
