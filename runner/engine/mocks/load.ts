import { lazyPart } from '../host.js';

type Mocks = typeof import('./index.js');

/** The rest of this folder is a bundle of its own, which a file without mocks never loads. */
export const loadMocks: () => Mocks = lazyPart('mocks');
