// How the files of one project are measured, for Jest, Vitest or an nyc around the run.
import { fileRulesOf } from '../../../dialects/common/coverage/rules-of.js';
import type { CoverageSettings } from '../../../protocol/coverage.js';

export interface Method {
  measures(file: string, instrumentsSource: boolean): boolean;
  /** Counters are put into the code. Otherwise V8 counts. */
  instruments: boolean;
  ignoreClassMethods: string[];
  /** Present for Vitest. */
  vitestVersion?: number | undefined;
}

export function methodOf(settings: CoverageSettings, setUpFiles: string[]): Method {
  const { measures } = fileRulesOf(settings);
  const vitest = settings.dialect === 'vitest' ? settings : undefined;
  return {
    measures: (file, instrumentsSource) => !setUpFiles.includes(file) && measures(file, instrumentsSource),
    instruments: settings.provider === 'istanbul',
    ignoreClassMethods: vitest?.ignoreClassMethods ?? [],
    vitestVersion: vitest?.version,
  };
}
