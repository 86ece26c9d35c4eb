// Vitest's `reporters` and `outputFile` as plain data (packages/vitest/src/node/config/resolveConfig.ts).
import { resolve } from 'node:path';
import { asPlainData, type ImportedReporter, type ImportedReporters } from '../../common/reporters/settings.js';
import type { Configuration } from './defaults.js';

/** Any other name is a module's. */
export const VITEST_REPORTERS: string[] =
  `default basic verbose dot tree agent minimal json junit tap tap-flat html blob
  hanging-process github-actions`.split(/\s+/);

interface Facts {
  root: string;
  version: number;
  configFile?: string | undefined;
}

function fileOf(name: string, options: Configuration, { outputFile }: Configuration, facts: Facts): string | undefined {
  const file = options.outputFile ?? (typeof outputFile === 'string' ? outputFile : outputFile?.[name]);
  return file ? resolve(facts.root, file) : undefined;
}

/** `test` holds the options under that key. Its `reporter` is the flag, which wins over `reporters`. */
export function reportersOf(test: Configuration, facts: Facts): ImportedReporters {
  const { reporters = [], reporter, ...rest } = test;
  const written = (Array.isArray(reporters) ? reporters : [reporters]).map((entry) => [entry].flat());
  const optionsOf = (name: string): unknown => (facts.version < 3 ? {} : written.find(([own]) => own === name)?.[1]);
  const typed: string[] = [...new Set<string>([reporter ?? []].flat())];
  const entries = typed.length > 0 ? typed.map((name) => [name, optionsOf(name)]) : written;
  const list = entries.map(([name, given = {}], index): ImportedReporter => {
    if (typeof name !== 'string') return { kind: 'inline', name: String(index), options: {} };
    const options = asPlainData(given ?? {});
    if (!VITEST_REPORTERS.includes(name)) return { kind: 'module', name, options };
    return { kind: 'built-in', name, options, file: fileOf(name, options, test, facts) };
  });
  return { dialect: 'vitest', ...facts, list, config: list.length > 0 ? asPlainData(rest) : {} };
}
