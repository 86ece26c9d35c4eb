// What a configuration gets from `vitest/config` and `vite`.
import { FAKED_BEFORE_3 } from '../options.js';
import { coverageDefaultsOf } from './coverage-settings.js';
import { DEFAULT_INCLUDE, DEFAULT_TYPE_TESTS, defaultExcludeOf, loadEnv, mergeConfig } from './defaults.js';

const itself = (value: unknown): unknown => value;

export const VITE_EXPORTS = {
  defineConfig: itself,
  mergeConfig,
  loadEnv,
  normalizePath: (path: string): string => path.replaceAll('\\', '/'),
};

export function configExportsOf(version: number): object {
  const [defaultInclude, defaultExclude] = [DEFAULT_INCLUDE, defaultExcludeOf(version)];
  const coverage = coverageDefaultsOf(version);
  return {
    ...VITE_EXPORTS,
    defineProject: itself,
    defineWorkspace: itself,
    defaultInclude,
    defaultExclude,
    coverageConfigDefaults: coverage,
    configDefaults: {
      include: defaultInclude,
      exclude: defaultExclude,
      forceRerunTriggers: [],
      watchExclude: [],
      reporters: version < 5 ? [] : ['default'],
      fakeTimers: {
        loopLimit: 10_000,
        shouldClearNativeTimers: true,
        toFake: version < 3 ? FAKED_BEFORE_3 : undefined,
      },
      typecheck: { checker: 'tsc', include: DEFAULT_TYPE_TESTS, exclude: defaultExclude },
      coverage,
    },
  };
}
