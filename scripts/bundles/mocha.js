export const parts = {
  'runner-flags': { host: 'everycheck', entry: 'runner/dialects/common/config/command-lines.js' },
};

export const libraries = {
  tinyglobby: "export * from 'tinyglobby';",
  'shell-quote': "export { default as parse } from 'shell-quote/parse';",
};
