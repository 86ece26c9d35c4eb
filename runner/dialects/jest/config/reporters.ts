// Jest's `reporters`, `testResultsProcessor`, `--json` and `--outputFile` as plain data.
import { resolve } from 'node:path';
import { asPlainData, type ImportedReporter, type ImportedReporters } from '../../common/reporters/settings.js';

/** Any other name is a module's. */
export const JEST_REPORTERS: string[] = ['default', 'summary', 'github-actions', 'agent'];

/** The options that are read here, with those of the command line. */
interface Options {
  rootDir: string;
  reporters?: (string | [string, Record<string, unknown>])[] | undefined;
  testResultsProcessor?: string | undefined;
  json?: boolean | undefined;
  outputFile?: string | undefined;
}

/** `cwd` is the folder that Jest would have been started in. */
export function reportersOf(options: Options, version: number, cwd: string): ImportedReporters {
  const { rootDir, reporters = [], testResultsProcessor, json, outputFile } = options;
  const withRoot = (name: string): string => name.replace('<rootDir>', () => rootDir);
  const list = reporters.map((entry): ImportedReporter => {
    const [name, own = {}] = typeof entry === 'string' ? [entry] : entry;
    return {
      kind: JEST_REPORTERS.includes(name) ? 'built-in' : 'module',
      name: withRoot(name),
      options: asPlainData(own),
    };
  });
  if (json) list.push({ kind: 'built-in', name: 'json', options: {}, file: outputFile && resolve(cwd, outputFile) });
  return {
    dialect: 'jest',
    version,
    root: rootDir,
    list,
    config: list.length > 0 || testResultsProcessor ? asPlainData(options) : {},
    resultsProcessor: testResultsProcessor && withRoot(testResultsProcessor),
  };
}
