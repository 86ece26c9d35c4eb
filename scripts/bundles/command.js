export const entries = {
  planner: 'runner/parent/plan/planner-main.js',
  everycheck: 'runner/clients/cli/main.js',
};

export const parts = {
  typecheck: { host: 'everycheck', entry: 'runner/parent/typecheck/typecheck.js' },
  'html-report': { host: 'everycheck', entry: 'runner/reporters/html/index.js' },
};

export const libraries = {
  yaml: "export { parse } from 'yaml';",
};
