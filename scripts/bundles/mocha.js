export const parts = {
  'runner-flags': { host: 'everycheck', entry: 'runner/dialects/common/config/command-lines.js' },
};

export const libraries = {
  'shell-quote': "export { default as parse } from 'shell-quote/parse';",
};
