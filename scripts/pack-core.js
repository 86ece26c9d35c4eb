// `npm run pack:core`: writes the tarball of everycheck-core, the built src/ alone, to the repository's root.
// Every file takes a whole block of a disk, so the modules are joined, and both formats share one set of declarations.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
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
  mkdirSync(dirname(join(folder, name)), { recursive: true });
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

/** Copies the declarations of a module in dist/src, and those that they import. */
function copyDeclarations(module) {
  const copy = join('types', `${module}.d.ts`);
  if (existsSync(join(folder, copy))) return;
  const text = readFileSync(`dist/src/${module}.d.ts`, 'utf8');
  write(copy, text);
  for (const [, imported] of text.matchAll(/["'](\.[^"']+)\.js["']/g))
    copyDeclarations(join(dirname(module), imported));
}

function createManifest() {
  const { version, license, engines } = JSON.parse(readFileSync('package.json', 'utf8'));
  const conditions = ({ name, module }) => ({
    import: `./${name}.js`,
    require: { types: `./types/${module}.d.ts`, default: `./${name}.cjs` },
  });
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
  // TypeScript lets an ES module take the declarations of a CommonJS one, and under `node16` not the reverse.
  write('types/package.json', '{ "type": "commonjs" }\n');
  for (const { name, module } of ENTRIES) {
    copyDeclarations(module);
    write(`${name}.d.ts`, `export * from './types/${module}.js';\n`);
    write(`${name}.cjs`, `module.exports = require('./${name}.js');\n`);
  }
  write('package.json', `${JSON.stringify(createManifest(), null, 2)}\n`);
  cpSync('LICENSE', join(folder, 'LICENSE'));
  cpSync('scripts/core-readme.md', join(folder, 'README.md'));
  execSync(`npm pack --loglevel warn "${folder}"`, { stdio: 'inherit' });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
