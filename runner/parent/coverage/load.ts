import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';

export const loadCoverage = lazily<typeof import('./index.js')>(bundlePath('coverage'));
