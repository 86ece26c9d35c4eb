// How the files of one project are measured, for Jest, Vitest or an nyc around the run.
import { resolve } from 'node:path';
import { testExcludeRule } from '../../../dialects/common/coverage/file-rules.js';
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

/** The options that nyc has worked out. A list with one entry may be a string. */
interface NycConfig {
  cwd: string;
  tempDir?: string;
  tempDirectory?: string;
  instrument?: boolean;
  include?: string | string[];
  exclude?: string | string[];
  extension?: string | string[];
  excludeNodeModules?: boolean;
  ignoreClassMethod?: string | string[];
  ignoreClassMethods?: string | string[];
}

/** nyc hooks Node's own `require`, which the tests do not go through. So its counters are put in here. */
export function nycOf(text: string): { method: Method; folder: string } {
  const config: NycConfig = JSON.parse(text);
  const list = (value: string | string[] = []): string[] => [value].flat();
  const isChosen = testExcludeRule({
    root: config.cwd,
    include: list(config.include),
    exclude: list(config.exclude),
    extensions: ['.js', ...list(config.extension)],
    excludeNodeModules: config.excludeNodeModules,
  });
  return {
    method: {
      measures: (file) => config.instrument !== false && isChosen(file),
      instruments: true,
      ignoreClassMethods: list(config.ignoreClassMethods ?? config.ignoreClassMethod),
    },
    folder: resolve(config.cwd, config.tempDirectory ?? config.tempDir ?? '.nyc_output'),
  };
}
