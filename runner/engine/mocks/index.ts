export { mockModule } from './mock-module.js';
export { trackerFor } from './trackers.js';
