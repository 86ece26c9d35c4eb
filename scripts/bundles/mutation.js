export const entries = {
  'sandbox-thread': 'runner/clients/mutation/sandbox/thread.js',
};

export const parts = {
  switches: { host: 'worker', entry: 'runner/hosts/node/mutation/index.js' },
  mutate: { host: 'everycheck', entry: 'runner/clients/mutation/command.js' },
  diagnose: { host: 'everycheck', entry: 'runner/clients/diagnosis/diagnose.js' },
};

export const libraries = {
  'mutation-elements': "import 'mutation-testing-elements/mutation-test-elements.js';",
};
