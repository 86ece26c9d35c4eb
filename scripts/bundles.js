// The files of dist/bin. Reading a hundred small modules would take longer than most suites do, and so would
// reading code that a run does not use. The tables in bundles/ say which there are.
import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

const tables = await Promise.all(
  readdirSync(join(import.meta.dirname, 'bundles')).map((name) => import(`./bundles/${name}`)),
);
const joined = (key) => Object.assign({}, ...tables.map((table) => table[key]));

/** The start-up paths. The packages that they import stay dependencies. */
const ENTRIES = joined('entries');
/** Our own code that an entry loads on first use. What it has in common with that entry is shared, never copied. */
const PARTS = joined('parts');
/** What is taken from devDependencies and loaded on first use, with all that it imports. */
const LIBRARIES = joined('libraries');
/** Packages that would bring much along for little, and what takes their place. */
const REPLACED = joined('replaced');

/** Where a running entry leaves the modules that its parts need. */
const sharedBy = (host) => `Symbol.for('everycheck.shared.${host}')`;
const stubOf = (entry) => `module.exports = require('../${entry}')`;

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
  return { code: outputFiles[0].text, inputs: metafile.inputs };
}

const bundleOwn = (entry, plugins = []) => bundle({ entryPoints: [`dist/${entry}`], packages: 'external', plugins });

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
  const { code } = await bundleOwn(entry, [supplying(hostModuleOf, borrow)]);
  // Under plain `node x.test.js` no entry is running, and the compiled modules are the ones in use.
  return `'use strict';\nif (!globalThis[${sharedBy(host)}]) return void (${stubOf(entry)});\n${code}`;
}

/** The source of a module that leaves these others where the host's parts look for them. */
function sharing(host, modules) {
  const imports = modules.map((module, index) => `import * as shared${index} from './${module}';`);
  const fields = modules.map((module, index) => `'${module}': shared${index}`);
  return `${imports.join('')} Object.defineProperty(globalThis, ${sharedBy(host)}, { value: { ${fields} } });`;
}

/** The code of an entry and of its parts, by name. */
async function bundleEntry(name) {
  const entry = ENTRIES[name];
  const plain = await bundleOwn(entry);
  const shared = new Set();
  const files = {};
  for (const [partName, part] of Object.entries(PARTS))
    if (part.host === name) files[partName] = await bundlePart(part, plain.inputs, shared);
  if (shared.size === 0) return { ...files, [name]: plain.code };
  const share = supplying(
    ({ path }) => path === 'modules' && path,
    () => sharing(name, [...shared].sort()),
  );
  const stdin = { contents: `import 'modules'; import './dist/${entry}';`, resolveDir: '.' };
  return { ...files, [name]: (await bundle({ stdin, packages: 'external', plugins: [share] })).code };
}

/** The code of all entries and parts, by name. */
export async function bundleEntries() {
  const files = Object.assign(...(await Promise.all(Object.keys(ENTRIES).map(bundleEntry))));
  // A test may put something else in the place of the global.
  const withOwnProcess = (code) =>
    code.replace(/^(["']use strict["'];\n)?/, "$1const process = require('node:process');\n");
  return Object.fromEntries(Object.entries(files).map(([name, code]) => [name, withOwnProcess(code)]));
}

/** In place of entries and parts, stubs that load the compiled modules, so that coverage can be measured. */
export function unbundledStubs() {
  // As in the bundles, a test's stand-in for the global does not reach them.
  const isForWorker = (file) => /^(engine|hosts|dialects\W.*\Wruntime)\W.*\.js$/.test(file);
  for (const name of readdirSync('dist/runner', { recursive: true }).filter(isForWorker))
    appendFileSync(join('dist/runner', name), "\nimport process from 'node:process';\n");
  const entries = [...Object.entries(ENTRIES), ...Object.entries(PARTS).map(([name, { entry }]) => [name, entry])];
  return Object.fromEntries(entries.map(([name, entry]) => [name, `${stubOf(entry)};\n`]));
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

/** The code of each library by name, and the licence notices of every package in them or among `otherInputs`. */
export async function bundleLibraries(otherInputs) {
  const files = {};
  const paths = [...otherInputs];
  for (const [name, source] of Object.entries(LIBRARIES)) {
    const stdin = typeof source === 'string' ? { contents: source, resolveDir: '.' } : source;
    const { code, inputs } = await bundle({ stdin, alias: REPLACED });
    files[name] = code;
    paths.push(...Object.keys(inputs));
  }
  const folders = new Set(paths.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]));
  const notices = [...folders].filter(Boolean).sort().map(noticeOf);
  return {
    files,
    notices: ['The files of this folder include the following packages.\n', ...notices].join('\n---\n\n'),
  };
}
