const jestLibrary = (suffix) =>
  `module.exports = { expect: require('expect${suffix}'), mock: require('jest-mock${suffix}'), format: require('pretty-format${suffix}') };`;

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

const SLIM = './dist/runner/dialects/jest/runtime/slim.js';
export const replaced = { 'jest-util': SLIM, 'jest-message-util': SLIM };
