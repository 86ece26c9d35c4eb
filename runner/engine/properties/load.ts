// The way in. All else is a bundle of its own, which a file without properties never loads.
import { bundlePath } from '../../../compiler/installation.js';
import { lazily } from '../../../compiler/lazy.js';

type Properties = typeof import('./index.js');

export const loadProperties: () => Properties = lazily<Properties>(bundlePath('properties'));
