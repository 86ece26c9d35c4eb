export const entries = {
  'browser-server': 'runner/hosts/browser/server/main.js',
};

export const parts = {
  browsers: { host: 'everycheck', entry: 'runner/parent/schedule/browsers.js' },
  'browser-vitest': { host: 'browser-server', entry: 'runner/dialects/vitest/browser/dialect.js' },
};

export const libraries = {
  ws: "export { WebSocketServer } from 'ws';",
  devalue: "export { uneval } from 'devalue';",
};
