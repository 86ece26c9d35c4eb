// Packages whose tarballs include their tests. `needs` is what those import, `config` the settings that the tarball
// leaves out, `leaveOut` what cannot run outside their repository, and `bug` a file and an edit to it.

const PRESETS = [
  ['@babel/preset-env', { targets: { node: 'current' } }],
  '@babel/preset-react',
  '@babel/preset-typescript',
];

export const SUITES = [
  {
    name: 'zod@4.1.12',
    runner: 'vitest@3.2.4',
    needs:
      '@paralleldrive/cuid2@2 @web-std/file@3 @seriousme/openapi-schema-validator@2.4.1 @standard-schema/spec@1.0.0',
    config: {
      test: { include: ['src/**/*.test.ts'] },
      resolve: { conditions: ['@zod/source'] },
      ssr: { resolve: { conditions: ['@zod/source'], externalConditions: ['@zod/source'] } },
    },
    leaveOut: ['v3', 'v4', 'v4-mini', 'mini', 'locales', 'src/v4/classic/tests/datetime.test.ts'],
    bug: ['src/v4/core/checks.ts', 'payload.value >= def.value', 'payload.value > def.value'],
  },
  {
    name: '@tldraw/utils@4.1.2',
    runner: 'vitest@3.2.4',
    needs: 'jsdom@26 jittered-fractional-indexing@1.0.0 lodash.isequal lodash.isequalwith lodash.throttle lodash.uniq',
    config: { test: { globals: true, environment: 'jsdom', include: ['src/**/*.test.ts'] } },
    bug: ['src/lib/array.ts', 'val > maxVal', 'val < maxVal'],
  },
  {
    name: '@tanstack/query-core@4.36.1',
    runner: 'jest@29.7.0',
    needs: `@babel/core@7 @babel/preset-env@7 @babel/preset-react@7 @babel/preset-typescript@7 jest-environment-jsdom@29
      react@18 react-dom@18 @testing-library/react@13 @testing-library/jest-dom@5`,
    config: {
      roots: ['src'],
      testRegex: '\\.test\\.tsx?$',
      testEnvironment: 'jsdom',
      clearMocks: true,
      moduleNameMapper: { '^@tanstack/query-core$': '<rootDir>/src' },
      transform: { '\\.tsx?$': ['babel-jest', { presets: PRESETS }] },
    },
    bug: ['src/utils.ts', "typeof updater === 'function'", 'false'],
  },
  {
    name: '@wordpress/url@4.20.0',
    runner: 'jest@30.2.0',
    needs: '@swc/core@1 @swc/jest@0.2 remove-accents@0.5',
    config: { roots: ['src'], testRegex: 'test/index\\.js$', transform: { '\\.js$': '@swc/jest' } },
    bug: ['src/get-protocol.js', 'matches[ 1 ]', 'matches[ 2 ]'],
  },
  { name: '@fastify/error@4.2.0', runner: 'node', bug: ['index.js', 'toUpperCase()', 'toLowerCase()'] },
  { name: 'json-schema-ref-resolver@3.0.0', runner: 'node', bug: ['index.js', '!== undefined', '=== undefined'] },
  {
    name: 'find-my-way@9.3.0',
    runner: 'node',
    needs: 'proxyquire rfdc',
    leaveOut: ['test/server.test.js'],
    bug: ['lib/url-sanitizer.js', "'%'", "'!'"],
  },
  { name: 'restructure@3.0.2', runner: 'mocha@12', files: ['test'], bug: ['src/Boolean.js', '!!', '!'] },
  {
    name: 'object-path@0.11.8',
    runner: 'mocha@12',
    needs: 'chai@4',
    files: ['test.js'],
    bug: ['index.js', 'return defaultValue', 'return 1'],
  },
];
