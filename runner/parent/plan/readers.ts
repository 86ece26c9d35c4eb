// The readers of other runners' configurations. They evaluate the project's code, so only the planner has them.

import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { RunnerName } from '../config/flags.js';
import type { ImportedConfig } from '../config/imported-config.js';
import type { Settings } from '../config/settings.js';

const loadVitest = lazily<typeof import('../../dialects/vitest/config/read.js')>(bundlePath('vitest-reader'));
const loadJest = lazily<typeof import('../../dialects/jest/config/read.js')>(bundlePath('jest-reader'));

export const READERS: Record<RunnerName, (settings: Settings) => Promise<ImportedConfig | undefined>> = {
  vitest: (settings) => loadVitest().readVitest(settings),
  jest: (settings) => loadJest().readJest(settings),
  mocha: async (settings) => (await import('../../dialects/mocha/config/read.js')).readMocha(settings),
  'node-test': async (settings) => (await import('../../dialects/node-test/config/read.js')).readNodeTest(settings),
};
