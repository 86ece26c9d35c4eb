export const entries = {
  worker: 'runner/hosts/node/main.js',
  compiler: 'compiler/index.js',
};

export const libraries = {
  'commonjs-lexer': "export const { parse } = require('cjs-module-lexer');",
};

export const parts = {
  'module-control': { host: 'worker', entry: 'runner/hosts/node/modules/control.js' },
  incremental: { host: 'everycheck', entry: 'runner/parent/incremental/incremental.js' },
  inputs: { host: 'worker', entry: 'runner/hosts/node/inputs/index.js' },
};
