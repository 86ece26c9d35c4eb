// The way in. All else is a bundle of its own, which a file without properties never loads.
import { lazyPart } from '../host.js';

type Properties = typeof import('./index.js');

export const loadProperties: () => Properties = lazyPart('properties');
