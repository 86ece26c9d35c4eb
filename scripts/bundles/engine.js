export const parts = {
  snapshots: { host: 'worker', entry: 'runner/engine/snapshots/index.js' },
  mocks: { host: 'worker', entry: 'runner/engine/mocks/index.js' },
  fixtures: { host: 'worker', entry: 'runner/engine/fixtures/index.js' },
  overlap: { host: 'worker', entry: 'runner/engine/overlap.js' },
  properties: { host: 'worker', entry: 'runner/engine/properties/index.js' },
  'confine-writes': { host: 'worker', entry: 'runner/hosts/node/confine-writes.js' },
  'save-snapshots': { host: 'everycheck', entry: 'runner/parent/snapshots/save.js' },
};

export const libraries = {
  'vitest-format': "export { format, plugins } from '@vitest/pretty-format';",
  'natural-compare': "export { default as compare } from 'natural-compare';",
};
