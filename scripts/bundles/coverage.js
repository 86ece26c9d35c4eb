export const entries = {
  'coverage-instrumenter': 'runner/hosts/node/coverage/instrument/index.js',
};

export const parts = {
  coverage: { host: 'everycheck', entry: 'runner/parent/coverage/index.js' },
  'coverage-meter': { host: 'worker', entry: 'runner/hosts/node/coverage/meter.js' },
};

export const libraries = {
  'ast-v8-to-istanbul': "export { convert } from 'ast-v8-to-istanbul';",
  'istanbul-source-maps': "module.exports = require('istanbul-lib-source-maps');",
};
