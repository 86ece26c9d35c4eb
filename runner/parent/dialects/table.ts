// The other runners whose projects are read. Only this table and each one's `signs` are loaded in every run.
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { DIALECT_NAMES } from '../settings/flags.js';
import type { Reading } from '../settings/reading.js';
import type { Settings } from '../settings/settings.js';
import { showsJest } from './jest/signs.js';
import { showsMocha } from './mocha/signs.js';
import { showsVitest } from './vitest/signs.js';

export type DialectName = (typeof DIALECT_NAMES)[number];

export interface Reader {
  /** A quick look at a project's root and package.json, which says whether `read` is worth loading. */
  mayApply(root: string, manifest: Record<string, unknown>): boolean;
  /** Gives nothing if the project turns out not to be this runner's, unless `settings.dialect` says that it is. */
  read(settings: Settings): Promise<Reading | undefined>;
}

const loadVitest = lazily<typeof import('./vitest/read.js')>(bundlePath('vitest-reader'));
const loadJest = lazily<typeof import('./jest/read.js')>(bundlePath('jest-reader'));

/** The first that gives a reading is taken. */
export const READERS: Record<DialectName, Reader> = {
  vitest: { mayApply: showsVitest, read: (settings) => loadVitest().readVitest(settings) },
  jest: { mayApply: showsJest, read: (settings) => loadJest().readJest(settings) },
  mocha: { mayApply: showsMocha, read: async (settings) => (await import('./mocha/read.js')).readMocha(settings) },
};
