const jestLibrary = (suffix) =>
  `module.exports = { expect: require('expect${suffix}'), mock: require('jest-mock${suffix}'), format: require('pretty-format${suffix}') };`;

export const entries = {
  'jest-setup-globals': 'runner/dialects/jest/config/setup-globals.js',
  'jest-transform': 'runner/dialects/jest/runtime/transform-thread.js',
};

export const parts = {
  'jest-adapter': { host: 'worker', entry: 'runner/dialects/jest/runtime/adapter.js' },
  'jest-reader': { host: 'planner', entry: 'runner/dialects/jest/config/read.js' },
};

export const libraries = {
  'fake-timers': "export { install, timers } from '@sinonjs/fake-timers';",
  flow: "export { transform } from 'sucrase';",
  'jest-29': jestLibrary('-29'),
  'jest-30': jestLibrary(''),
};

const JEST_UTIL = './dist/runner/dialects/jest/runtime/jest-util.js';
export const replaced = { 'jest-util': JEST_UTIL, 'jest-message-util': JEST_UTIL };
