import { ConfigurationError } from '../../../../compiler/project/read-json.js';
import type { Reading } from '../../settings/reading.js';
import type { Settings } from '../../settings/settings.js';
import type { Configuration } from './defaults.js';
import { matcherOf } from './test-files.js';

const MEASURES = ['lines', 'statements', 'functions', 'branches'] as const;

/** What `test.coverage` means for a run. Its thresholds hold only when coverage is taken. */
export function coverageOf(
  { enabled, include, exclude = [], thresholds = {} }: Configuration,
  root: string,
  settings: Settings,
): Pick<Reading, 'flags' | 'measures' | 'thresholds'> {
  if (!(settings.coverage ?? (enabled || settings['coverage-min'] !== undefined))) return { flags: {} };
  const [unknown] = Object.keys(thresholds).filter(
    (key) => thresholds[key] && (thresholds[key] < 0 || ![...MEASURES, '100', 'autoUpdate'].includes(key)),
  );
  if (unknown) {
    const advice = 'give lines, statements, functions or branches a percentage';
    throw new ConfigurationError(`Vitest's option "coverage.thresholds.${unknown}" is not supported; ${advice}`);
  }
  const isIncluded = include ? matcherOf(include, root) : () => true;
  const isExcluded = matcherOf(exclude, root);
  return {
    flags: { coverage: true },
    measures: (file) => isIncluded(file) && !isExcluded(file),
    thresholds: Object.fromEntries(MEASURES.map((name) => [name, thresholds[100] ? 100 : (thresholds[name] ?? 0)])),
  };
}
