// The bundle that the process of a global set-up loads. Each function returns its teardown.
export { runGlobalSetups } from './global-setup.js';
export { serve } from './server.js';
