// Finds the file that `extends` names.
import { dirname, isAbsolute, resolve } from 'node:path';
import { describeBrokenPackage } from './broken-package.js';
import { createResolver } from './native-resolver.js';
import { ConfigurationError } from './read-json.js';
import { isFile } from './read-text.js';

/** `tsc` passes over an export that is not JSON, so each of its conditions also gets a turn alone. */
const CONDITIONS = [['node', 'require', 'types'], ['types'], ['require'], ['node'], []];

/** The file that the tsconfig `from` means by `written`. */
export function locateBase(written: string, from: string): string {
  const specifier = written.replaceAll('\\', '/');
  const spellings = [specifier, `${specifier}.json`, `${specifier}/tsconfig.json`];
  let broken: string | undefined;
  if (/^\.\.?(\/|$)/.test(specifier) || isAbsolute(specifier)) {
    const found = spellings.map((path) => resolve(dirname(from), path)).find(isFile);
    if (found) return found;
  } else {
    for (const conditionNames of CONDITIONS) {
      const names = ['tsconfig'];
      const resolver = createResolver({ conditionNames, extensions: ['.json'], mainFields: names, mainFiles: names });
      for (const { path, error } of spellings.map((name) => resolver.sync(dirname(from), name))) {
        if (path?.endsWith('.json')) return path.replaceAll('\0#', '#');
        broken ??= describeBrokenPackage(error);
      }
    }
  }
  throw new ConfigurationError(broken ?? `${from} extends "${written}", which cannot be found`);
}
