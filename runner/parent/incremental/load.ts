import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';

export const loadIncremental = lazily<typeof import('./incremental.js')>(bundlePath('incremental'));
