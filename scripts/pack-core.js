// `npm run pack:core`: writes the tarball of everycheck-core, the built src/ alone, to the repository's root.
// Every file takes a whole block of a disk, so the modules are joined, and so are their declarations.
import { execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';

/** Each entry point: the name of its file in the package, and its module in dist/src. */
const ENTRIES = [
  { subpath: '.', name: 'index', module: 'index' },
  { subpath: './stats', name: 'stats', module: 'stats/index' },
  { subpath: './internal/explain', name: 'explain', module: 'explain' },
];

process.chdir(dirname(import.meta.dirname));
const folder = mkdtempSync(join(tmpdir(), 'everycheck-core-'));

function write(name, text) {
  writeFileSync(join(folder, name), text);
}

/** What the entries share goes into chunks of its own, so that there is one copy of the state. */
async function writeModules() {
  const bundle = await rollup({
    input: Object.fromEntries(ENTRIES.map(({ name, module }) => [name, `dist/src/${module}.js`])),
    plugins: [
      {
        name: 'self',
        resolveId: (id) => (/^everycheck(\/|$)/.test(id) ? fileURLToPath(import.meta.resolve(id)) : null),
      },
    ],
    // An import that is left unresolved would be a dependency.
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await bundle.write({
    dir: folder,
    chunkFileNames: 'shared-[hash].js',
    minifyInternalExports: false,
    hoistTransitiveImports: false,
  });
}

const SPECIFIER = /(?<=from ["'])\.[^"']+(?=["'])/g;
const readDeclarations = (module) => readFileSync(`dist/src/${module}.d.ts`, 'utf8');

/**
 * Joins the declarations of all that the entries import into one file, which needs their names to be unique.
 * TypeScript lets an ES module take the declarations of a CommonJS one, and under `node16` not the reverse.
 */
function writeDeclarations() {
  const importsOf = (module) =>
    (readDeclarations(module).match(SPECIFIER) ?? []).map((path) => posix.join(module, '..', path).slice(0, -3));
  const modules = new Set(ENTRIES.flatMap(({ module }) => importsOf(module)));
  for (const module of modules) for (const imported of importsOf(module)) modules.add(imported);
  const joined = [...modules].map(readDeclarations).join('');
  write('types.d.cts', `${joined.replace(/^(import|export( type)? \{).*\n/gm, '')}export {};\n`);
  for (const { name, module } of ENTRIES) {
    const text = readDeclarations(module).replace(SPECIFIER, './types.cjs');
    for (const extension of ['d.ts', 'd.cts']) write(`${name}.${extension}`, text);
  }
}

function createManifest() {
  const { version, license, engines } = JSON.parse(readFileSync('package.json', 'utf8'));
  const conditions = ({ name }) => ({ import: `./${name}.js`, require: `./${name}.cjs` });
  return {
    name: 'everycheck-core',
    version,
    description: 'The runtime checks and statistics of everycheck, with no dependency',
    keywords: ['check', 'assert', 'typescript', 'statistics'],
    license,
    type: 'module',
    engines,
    main: './index.js',
    types: './index.d.ts',
    exports: {
      ...Object.fromEntries(ENTRIES.map((entry) => [entry.subpath, conditions(entry)])),
      './package.json': './package.json',
    },
    typesVersions: {
      '*': Object.fromEntries(ENTRIES.slice(1).map(({ subpath, name }) => [subpath.slice(2), [`./${name}.d.ts`]])),
    },
    sideEffects: false,
  };
}

try {
  await writeModules();
  writeDeclarations();
  for (const { name } of ENTRIES) write(`${name}.cjs`, `module.exports = require('./${name}.js');\n`);
  write('package.json', `${JSON.stringify(createManifest(), null, 2)}\n`);
  cpSync('LICENSE', join(folder, 'LICENSE'));
  cpSync('scripts/core-readme.md', join(folder, 'README.md'));
  execSync(`npm pack --loglevel warn "${folder}"`, { stdio: 'inherit' });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
