// The way in. All else is a bundle of its own, which a run of tests never loads.
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';

type Switches = typeof import('./index.js');

export const loadSwitches: () => Switches = lazily<Switches>(bundlePath('switches'));
