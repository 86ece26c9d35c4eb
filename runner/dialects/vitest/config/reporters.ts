// Vitest's `reporters` and `outputFile` as plain data (packages/vitest/src/node/config/resolveConfig.ts).
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { asPlainData, type ImportedReporter, type ImportedReporters } from '../../common/reporters/settings.js';
import type { Configuration } from './defaults.js';

/** Any other name is a module's. */
export const VITEST_REPORTERS: string[] =
  `default basic verbose dot tree agent minimal json junit tap tap-flat html blob
  hanging-process github-actions`.split(/\s+/);

/** From version 5 on, these go to a file unless `stdout` is set. */
const USUAL_FILES: Record<string, string> = { json: '.vitest/json/output.json', junit: '.vitest/junit/output.xml' };

interface Facts {
  root: string;
  version: number;
  configFile?: string | undefined;
}

function fileOf(name: string, options: Configuration, { outputFile }: Configuration, facts: Facts): string | undefined {
  const usual = facts.version >= 5 && !options.stdout ? USUAL_FILES[name] : undefined;
  const file = options.outputFile ?? (typeof outputFile === 'string' ? outputFile : outputFile?.[name]) ?? usual;
  return file ? resolve(facts.root, file) : undefined;
}

/** `test` holds the options under that key. Its `reporter` is the flag, which wins over `reporters`. */
export function reportersOf(test: Configuration, facts: Facts): ImportedReporters {
  const { reporters = [], reporter, ...rest } = test;
  const written = [reporters].flat().map((entry, place) => ({ entry: [entry].flat(), place }));
  const typed = [...new Set<string>([reporter ?? []].flat())].map(
    (name) =>
      (facts.version >= 3 && written.find(({ entry }) => entry[0] === name)) || { entry: [name], place: undefined },
  );
  const list = (typed.length > 0 ? typed : written).map(({ entry: [name, given], place }): ImportedReporter => {
    if (typeof name !== 'string') return { kind: 'inline', name: `reporters[${place}]`, options: {}, place };
    const options = asPlainData(given ?? {});
    const own = { name, options, place: isDeepStrictEqual(options, given ?? {}) ? undefined : place };
    return VITEST_REPORTERS.includes(name)
      ? { kind: 'built-in', ...own, file: fileOf(name, options, test, facts) }
      : { kind: 'module', ...own };
  });
  return { dialect: 'vitest', ...facts, list, config: list.length > 0 ? asPlainData(rest) : {} };
}
