// The other runners whose projects are read. Only this table and each one's `signs` are loaded in every run.
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import { showsJest } from '../../dialects/jest/config/detect.js';
import { showsMocha } from '../../dialects/mocha/config/detect.js';
import { showsVitest } from '../../dialects/vitest/config/detect.js';
import type { ImportedConfig } from '../config/imported-config.js';
import type { Settings } from '../config/settings.js';

export type DialectName = 'vitest' | 'jest' | 'mocha';

export interface Reader {
  /** A quick look at a project's root and package.json, which says whether `read` is worth loading. */
  mayApply(root: string, manifest: Record<string, unknown>): boolean;
  /** Gives nothing if the project turns out not to be this runner's, unless `settings.dialect` says that it is. */
  read(settings: Settings): Promise<ImportedConfig | undefined>;
}

const loadVitest = lazily<typeof import('../../dialects/vitest/config/read.js')>(bundlePath('vitest-reader'));
const loadJest = lazily<typeof import('../../dialects/jest/config/read.js')>(bundlePath('jest-reader'));

/** The first that gives a reading is taken. */
export const READERS: Record<DialectName, Reader> = {
  vitest: { mayApply: showsVitest, read: (settings) => loadVitest().readVitest(settings) },
  jest: { mayApply: showsJest, read: (settings) => loadJest().readJest(settings) },
  mocha: {
    mayApply: showsMocha,
    read: async (settings) => (await import('../../dialects/mocha/config/read.js')).readMocha(settings),
  },
};
