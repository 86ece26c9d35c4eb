// The files of dist/bin. Reading a hundred small modules would take longer than most suites do, and so would
// reading code that a run does not use.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

/** The start-up paths. The packages that they import stay dependencies. */
const ENTRIES = {
  everycheck: 'runner/parent/cli/main.js',
  worker: 'runner/worker/main.js',
  compiler: 'compiler/index.js',
  'vite-plugins': 'runner/parent/dialects/vitest/plugin-thread.js',
  'vite-relay': 'runner/worker/dialects/vitest/relay.js',
  'vitest-global-setup': 'runner/parent/dialects/vitest/global-setup.js',
};

/** Our own code that an entry loads on first use. What it has in common with that entry is shared, never copied. */
const PARTS = {
  snapshots: { host: 'worker', entry: 'runner/worker/snapshots/index.js' },
  workspaces: { host: 'everycheck', entry: 'runner/parent/workspaces/read.js' },
  'jest-layer': { host: 'worker', entry: 'runner/worker/dialects/jest/layer.js' },
  'jest-reader': { host: 'everycheck', entry: 'runner/parent/dialects/jest/read.js' },
  switches: { host: 'worker', entry: 'runner/worker/mutate/index.js' },
  mutate: { host: 'everycheck', entry: 'runner/parent/commands/mutate.js' },
  'save-snapshots': { host: 'everycheck', entry: 'runner/parent/snapshots/save.js' },
  'vitest-reader': { host: 'everycheck', entry: 'runner/parent/dialects/vitest/read.js' },
  'vitest-layer': { host: 'worker', entry: 'runner/worker/dialects/vitest/layer.js' },
  'html-report': { host: 'everycheck', entry: 'runner/reporters/html/index.js' },
};

/** One version of Vitest's matchers, with the very packages that it is built on. */
const vitestLibrary = (name, display, printer = '@vitest/pretty-format') => ({
  resolveDir: `node_modules/${name}`,
  // They were ES modules, and a spy must not take the global object for `this`.
  contents: `'use strict';
    export * as matchers from './dist/index.js';
    export * as chai from 'chai';
    export * as spy from '@vitest/spy';
    export * as printer from '${printer}';
    import { format, objDisplay } from '${display}';
    export const display = { format, objDisplay };`,
});
const jestLibrary = (suffix) =>
  `module.exports = { expect: require('expect${suffix}'), mock: require('jest-mock${suffix}'), format: require('pretty-format${suffix}') };`;

/** What is taken from devDependencies and loaded on first use, with all that it imports. */
const LIBRARIES = {
  'vitest-format': "export { format, plugins } from '@vitest/pretty-format';",
  yaml: "export { parse } from 'yaml';",
  'mutation-elements': "import 'mutation-testing-elements/mutation-test-elements.js';",
  'natural-compare': "export { default as compare } from 'natural-compare';",
  'fake-timers': "export { install, timers } from '@sinonjs/fake-timers';",
  'expect-type': "export { expectTypeOf } from 'expect-type';",
  'vitest-1': vitestLibrary('vitest-expect-1', '@vitest/utils', 'pretty-format-29'),
  'vitest-2': vitestLibrary('vitest-expect-2', '@vitest/utils'),
  'vitest-3': vitestLibrary('vitest-expect-3', '@vitest/utils'),
  'vitest-4': vitestLibrary('@vitest/expect', '@vitest/utils/display'),
  flow: "export { transform } from 'sucrase';",
  'jest-29': jestLibrary('-29'),
  'jest-30': jestLibrary(''),
};

/** Packages that would bring much along for little, and what takes their place. */
const SLIM = './dist/runner/worker/dialects/jest/slim.js';
const REPLACED = { 'jest-util': SLIM, 'jest-message-util': SLIM };

/** Where a running entry leaves the modules that its parts need. */
const sharedBy = (host) => `Symbol.for('everycheck.shared.${host}')`;

async function bundle(options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: process.cwd(),
    bundle: true,
    write: false,
    metafile: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    define: { 'import.meta.url': '__filename', 'import.meta.dirname': '__dirname' },
    // Some dependencies are ES modules only.
    supported: { 'dynamic-import': true },
    ...options,
  });
  return { code: outputFiles.at(-1).text, map: outputFiles.at(-2)?.text, inputs: metafile.inputs };
}

/** Whether the build is for measuring coverage, which needs a map for each bundle, and the unused code too. */
export const IS_MAPPED = process.argv.includes('--mapped');

function bundleOwn(options, firstLine = '') {
  // A test may put something else in the place of the global.
  const banner = { js: `'use strict';\nconst process = require('node:process');\n${firstLine}` };
  const mapping = IS_MAPPED && { sourcemap: 'external', outfile: 'dist/bin/bundle.cjs', treeShaking: false };
  return bundle({ packages: 'external', banner, ...mapping, ...options });
}

/** A plugin that supplies modules of its own. `nameOf` says which one an import means, if any. */
function supplying(nameOf, textOf) {
  const setup = (bundler) => {
    bundler.onResolve({ filter: /^/ }, (request) => {
      const path = nameOf(request);
      return path ? { path, namespace: 'shared' } : undefined;
    });
    bundler.onLoad({ filter: /^/, namespace: 'shared' }, ({ path }) => ({ contents: textOf(path), resolveDir: '.' }));
  };
  return { name: 'supplying', setup };
}

/** Bundles a part, and adds to `shared` the modules that it takes from its host. */
async function bundlePart({ host, entry }, hostInputs, shared) {
  const hostModuleOf = ({ path, resolveDir }) => {
    const module = relative('.', join(resolveDir, path)).replaceAll(sep, '/');
    return module in hostInputs && module;
  };
  const borrow = (module) => {
    shared.add(module);
    return `module.exports = globalThis[${sharedBy(host)}]['${module}'];`;
  };
  // Under plain `node x.test.js` no entry is running, and the compiled modules are the ones in use.
  const guard = `if (!globalThis[${sharedBy(host)}]) return void (module.exports = require('../${entry}'));`;
  return bundleOwn({ entryPoints: [`dist/${entry}`], plugins: [supplying(hostModuleOf, borrow)] }, guard);
}

/** The source of a module that leaves these others where the host's parts look for them. */
function sharing(host, modules) {
  const imports = modules.map((module, index) => `import * as shared${index} from './${module}';`);
  const fields = modules.map((module, index) => `'${module}': shared${index}`);
  return `${imports.join('')} Object.defineProperty(globalThis, ${sharedBy(host)}, { value: { ${fields} } });`;
}

/** The bundles of an entry and of its parts, by name. */
async function bundleEntry(name) {
  const entry = ENTRIES[name];
  const plain = await bundleOwn({ entryPoints: [`dist/${entry}`] });
  const shared = new Set();
  const files = {};
  for (const [partName, part] of Object.entries(PARTS))
    if (part.host === name) files[partName] = await bundlePart(part, plain.inputs, shared);
  if (shared.size === 0) return { ...files, [name]: plain };
  const share = supplying(
    ({ path }) => path === 'modules' && path,
    () => sharing(name, [...shared].sort()),
  );
  const stdin = { contents: `import 'modules'; import './dist/${entry}';`, resolveDir: '.' };
  return { ...files, [name]: await bundleOwn({ stdin, plugins: [share] }) };
}

/** The bundles of all entries and parts, by name. */
export async function bundleEntries() {
  return Object.assign(...(await Promise.all(Object.keys(ENTRIES).map(bundleEntry))));
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  // Some packages have their notice only at the head of their code, or at the end of their README.
  const main = join(folder, 'index.js');
  const heading =
    existsSync(main) && /\/\*(?:(?!\*\/)[\s\S])*?@license[\s\S]*?\*\//.exec(readFileSync(main, 'utf8'))?.[0];
  const readme = join(folder, 'README.md');
  const section = () =>
    existsSync(readme) && /^#+ Licen[cs]e\n([\s\S]*Copyright[\s\S]*)/m.exec(readFileSync(readme, 'utf8'))?.[1];
  const text = file ? readFileSync(join(folder, file), 'utf8') : heading || section();
  if (!text) throw new Error(`${name} is bundled, but has no licence notice`);
  return `${name} ${version} (${license})\n\n${text.trim()}\n`;
}

/** The code of each library by name, and the licence notices of every package in them. */
export async function bundleLibraries() {
  const files = {};
  const folders = new Set();
  for (const [name, source] of Object.entries(LIBRARIES)) {
    const stdin = typeof source === 'string' ? { contents: source, resolveDir: '.' } : source;
    const { code, inputs } = await bundle({ stdin, alias: REPLACED });
    files[name] = code;
    for (const input of Object.keys(inputs)) folders.add(/^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0]);
  }
  const notices = [...folders].filter(Boolean).sort().map(noticeOf);
  return {
    files,
    notices: ['The files of this folder include the following packages.\n', ...notices].join('\n---\n\n'),
  };
}
