export const parts = {
  'mock-tracker': { host: 'worker', entry: 'runner/hosts/node/mocks/tracker.js' },
};
