// The way in. All else is a bundle of its own, which a run of tests never loads.

import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';
import type { Settings } from '../../api.js';

/** Each gives the exit status. */
export interface MutationCommands {
  mutate(settings: Settings): Promise<number>;
  mergeMutations(settings: Settings): number;
}

export const loadMutation: () => MutationCommands = lazily<MutationCommands>(bundlePath('mutate'));
