import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';

type Libraries = Pick<typeof import('tinyglobby'), 'globSync' | 'isDynamicPattern'> &
  Pick<typeof import('dotenv-expand'), 'expand'> &
  Pick<typeof import('std-env'), 'isCI'>;

/** The packages by which Vitest finds files, expands variables and knows that it runs in CI. */
export const loadLibraries = lazily<Libraries>(bundlePath('vitest-config-libraries'));
