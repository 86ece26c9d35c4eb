/** One version of Vitest's matchers, with the very packages that it is built on. */
const vitestLibrary = (
  name,
  display,
  { printer = '@vitest/pretty-format', shown = 'format, objDisplay, stringify' } = {},
) => ({
  resolveDir: `node_modules/${name}`,
  // They were ES modules, and a spy must not take the global object for `this`.
  contents: `'use strict';
    export * as matchers from './dist/index.js';
    export * as chai from 'chai';
    export * as spy from '@vitest/spy';
    export * as printer from '${printer}';
    export { mockObject } from '@vitest/mocker';
    import { ${shown} } from '${display}';
    export const display = { ${shown} };`,
});

export const entries = {
  'vitest-server': 'runner/dialects/vitest/setup/server-thread.js',
  'vitest-server-relay': 'runner/dialects/vitest/runtime/server-relay.js',
  'vitest-setup': 'runner/dialects/vitest/setup/index.js',
  'vitest-module-hooks': 'runner/dialects/vitest/setup/module-hooks.js',
};

export const parts = {
  'vitest-reader': { host: 'planner', entry: 'runner/dialects/vitest/config/read.js' },
  'vitest-adapter': { host: 'worker', entry: 'runner/dialects/vitest/runtime/adapter.js' },
};

export const libraries = {
  'expect-type': "export { expectTypeOf } from 'expect-type';",
  'vitest-config-libraries': `export { globSync, isDynamicPattern } from 'tinyglobby';
    export { expand } from 'dotenv-expand';
    export { isCI } from 'std-env';`,
  'vitest-1': vitestLibrary('vitest-expect-1', '@vitest/utils', { printer: 'pretty-format-29' }),
  'vitest-2': vitestLibrary('vitest-expect-2', '@vitest/utils'),
  'vitest-3': vitestLibrary('vitest-expect-3', '@vitest/utils'),
  'vitest-4': vitestLibrary('@vitest/expect', '@vitest/utils/display'),
  'vitest-5': vitestLibrary('vitest-expect-5', '@vitest/utils/display', {
    shown: 'format, inspect, stringify, truncateString',
  }),
};
