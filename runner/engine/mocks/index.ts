// The bundle that is loaded for the first mock.
export { mockModule } from './mock-module.js';
export { moduleFunctionsOf, trackerFor } from './trackers.js';
