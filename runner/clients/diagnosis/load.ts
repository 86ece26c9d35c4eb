// The way in. All else is a bundle of its own, which only `--diagnose` loads.
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';

type Diagnosing = typeof import('./diagnose.js');

export const loadDiagnosis: () => Diagnosing = lazily<Diagnosing>(bundlePath('diagnose'));
