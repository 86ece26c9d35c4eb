// The way in. All else is a bundle of its own, which a file without mocks never loads.
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';

type Mocks = typeof import('./index.js');

export const loadMocks: () => Mocks = lazily<Mocks>(bundlePath('mocks'));
