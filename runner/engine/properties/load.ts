// Loads the code for properties on first use, so that a file without them does not pay for it.
import { lazyPart } from '../host.js';

type Properties = typeof import('./index.js');

export const loadProperties: () => Properties = lazyPart('properties');
