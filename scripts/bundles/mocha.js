export const parts = {
  compare: { host: 'everycheck', entry: 'runner/clients/compare/compare.js' },
  'mocha-runtime': { host: 'worker', entry: 'runner/dialects/mocha/runtime/loading.js' },
  'runner-flags': { host: 'everycheck', entry: 'runner/dialects/common/config/command-lines.js' },
};

export const libraries = {
  tinyglobby: "export * from 'tinyglobby';",
  'shell-quote': "export { default as parse } from 'shell-quote/parse';",
};
