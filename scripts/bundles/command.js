export const entries = {
  planner: 'runner/parent/plan/planner-main.js',
  everycheck: 'runner/clients/cli/main.js',
};

export const parts = {
  'html-report': { host: 'everycheck', entry: 'runner/reporters/html/index.js' },
};

export const libraries = {
  yaml: "export { parse } from 'yaml';",
};
