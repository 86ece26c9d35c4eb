import { builtinModules } from 'node:module';

// Imports point one way. In each list, an entry may import only from those before it.
const ORDERS = {
  '': ['src/', 'compiler/', 'runner/'],
  'src/': ['failure/', 'predicates/', 'stats/'],
  'compiler/': [
    'installation.ts',
    'project/',
    'transform/',
    'mutate/',
    'index.ts',
    'lazy.ts',
    'build/',
    'register/',
    'plugin.ts',
  ],
  'runner/': ['platform/', 'protocol/', 'engine/', '(reporters|parent|hosts|dialects)/', 'api(.ts|/)', 'clients/'],
  'runner/parent/': [
    'processes/',
    'config/',
    'snapshots/',
    'results/',
    'incremental/',
    '(plan|coverage)/',
    'schedule/',
    '(global-setup|typecheck)/',
    'run/',
  ],
  'runner/hosts/node/': ['isolation/', 'modules/', 'environments/', '(coverage|mutation)/', '[^/]+$'],
};

const NODE_MODULES = builtinModules.filter((name) => name !== 'node:test').map((name) => `(node:)?${name}$`);
const WORKER = '^runner/(engine|hosts|dialects/[^/]+/runtime)/';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });
const anyOf = (folder, entries) => `^${folder}(${entries.join('|')})`;

export default {
  forbidden: [
    ...Object.entries(ORDERS).flatMap(([folder, order]) =>
      order
        .slice(0, -1)
        .map((entry, index) =>
          forbid('wrong-way', { path: `^${folder}${entry}` }, { path: anyOf(folder, order.slice(index + 1)) }),
        ),
    ),
    forbid('worker-imports-parent', { path: WORKER }, { path: '^runner/(parent|reporters)/' }),
    forbid('parent-imports-worker', { path: '^runner/(parent|reporters|clients)/' }, { path: WORKER }),
    forbid('client-bypasses-api', { path: '^runner/clients/' }, { path: '^runner/(parent|dialects)/' }),
    forbid('dialect-bypasses-interface', { path: '^runner/dialects/' }, { path: '^runner/engine/(?!index.ts)' }),
    // Our `mock` has the type of node:test's, which leaves no trace in the code.
    forbid('engine-reaches-node', { path: '^runner/engine/' }, { path: anyOf('', NODE_MODULES), reachable: true }),
    forbid('library-imports-package', { path: '^src/' }, { pathNot: '^src/' }),
    forbid('circle-of-files', {}, { circular: true }),
    { ...forbid('circle-of-folders', { path: '^compiler/' }, { circular: true }), scope: 'folder' },
    forbid('unresolved', {}, { couldNotResolve: true }),
  ],
  options: {
    // TypeScript 7 has no interface for other tools to parse with. swc sees imports of types too.
    parser: 'swc',
    // The statistics import this package by its name, so that a release build strips their asserts.
    exclude: { path: '^(everycheck$|dist/)' },
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['node', 'import', 'require'] },
  },
};
