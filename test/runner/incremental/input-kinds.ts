// Every kind of input, and a seeded property over them: after random edits `--incremental` has the verdicts of a full
// run, and runs little else.
import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { check, equal } from 'everycheck/test';
import { lacks } from '../../support/lacks.js';

// Under c8 nothing is cached.
delete process.env.NODE_V8_COVERAGE;

export const ran = ({ files }) =>
  files.filter(({ cached }) => !cached).map(({ file }) => file.replace(/^.*\/|\.test\.\w+$/g, ''));

// A kind is an expression that takes a number from an input, and the files with which that is 1 or 2.
// Null is no file, and a function makes one.
export const holding =
  (name, format = String, rest = {}) =>
  (n) => ({ ...rest, [name]: format(n) });
export const present =
  (name, text = '', rest = {}) =>
  (n) => ({ ...rest, [name]: n === 2 ? text : null });
export const exporting = (n) => `module.exports = ${n};`;
const linkTo = (target) => (path) => symlinkSync(target, path, 'junction');

/** What a test reads for itself, which is the same in every dialect. */
export const READS = {
  sync: ["fs.readFileSync('sync.txt')", holding('sync.txt')],
  callback: ["await viaCallback(fs.readFile, 'callback.txt')", holding('callback.txt')],
  promise: ["await require('node:fs/promises').readFile('promise.txt')", holding('promise.txt')],
  handle: ["await (await fs.promises.open('handle.txt')).readFile()", holding('handle.txt')],
  stream: ["await fs.createReadStream('stream.txt').toArray()", holding('stream.txt')],
  size: ["fs.statSync('size.txt').size", holding('size.txt', (n) => 'x'.repeat(n))],
  absent: ["1 + fs.existsSync('absent.txt')", present('absent.txt')],
  real: ["await Promise.resolve('real.txt').then(fs.realpathSync.native).then(() => 2, () => 1)", present('real.txt')],
  listed: ["fs.readdirSync('rows').length", present('rows/b', '', { 'rows/a': '' })],
  nested: ["fs.readdirSync('top', { recursive: true }).length - 1", present('top/in/b', '', { 'top/in/a': '' })],
  copied: [
    "inTemporary((folder) => { fs.cpSync('seed', folder, { recursive: true }); return fs.readFileSync(folder + '/n'); })",
    holding('seed/n'),
  ],
  output: [
    "await fs.promises.writeFile('out/log', '').then(() => fs.rmSync('out/log') ?? 1, () => 2)",
    (n) => (n === 1 ? { 'out/keep': '' } : { out: null }),
  ],
  ...(process.platform !== 'win32' && {
    mode: [
      "fs.statSync('run.sh').mode & 0o100 ? 1 : 2",
      (n) => ({ 'run.sh': '', './run.sh': (path) => chmodSync(path, n === 1 ? 0o755 : 0o644) }),
    ],
  }),
};

/** What `require` finds, in every dialect. */
export const REQUIRES = {
  json: ["require('./data.json')", holding('data.json')],
  computed: ["require(['.', 'computed.cjs'].join('/'))", holding('computed.cjs', exporting)],
  shadowed: ["require('./value')", present('value.json', '2', { 'value/index.json': '1' })],
  package: ["require('rate')", holding('node_modules/rate/index.js', exporting)],
  dependency: [
    "require('outer')",
    present('node_modules/outer/node_modules/inner/index.js', exporting(2), {
      'node_modules/outer/index.js': exporting("require('inner')"),
      'node_modules/inner/index.js': exporting(1),
    }),
  ],
  main: [
    "require('two')",
    holding('node_modules/two/package.json', (n) => ({ main: `${n}.js` }), {
      'node_modules/two/1.js': exporting(1),
      'node_modules/two/2.js': exporting(2),
    }),
  ],
  paths: [
    "await Promise.resolve().then(() => require.resolve('far', { paths: ['away'] })).then(() => 2, () => 1)",
    present('away/node_modules/far/index.js', '', { 'away/keep': '' }),
  ],
  ...(!lacks('symbolic links') && {
    linked: [
      "require('./current/n.cjs')",
      (n) => ({ 'v1/n.cjs': exporting(1), 'v2/n.cjs': exporting(2), current: null, './current': linkTo(`v${n}`) }),
    ],
  }),
};

export const IMPORTS = {
  import: ["(await import('./import.mjs')).default", holding('import.mjs', (n) => `export default ${n};`)],
  raw: ["(await import('./raw.txt?raw')).default", holding('raw.txt')],
  optional: ["await import('optional').then(() => 2, () => 1)", present('node_modules/optional/index.js')],
  tsconfig: [
    "(await import('./typed/box.ts')).default",
    holding('typed/base.json', (n) => ({ compilerOptions: { useDefineForClassFields: n === 2 } }), {
      'typed/box.ts': 'class Box { field?: number } export default 1 + Object.keys(new Box()).length;',
      'typed/tsconfig.json': { extends: './base.json' },
    }),
  ],
};

/** What the expressions use, given `require`. */
export const HELPERS = `const fs = require('node:fs');
  const viaCallback = (call, path) => new Promise((resolve) => call(path, (_, result) => resolve(result)));
  const inTemporary = (work) => {
    const folder = fs.mkdtempSync(require('node:os').tmpdir() + '/kind-');
    try { return work(folder); } finally { fs.rmSync(folder, { recursive: true }); }
  };`;
export const IN_MODULE = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);`;

/** A kind's files. A name in capitals is a variable. */
function apply(project, files, folder, env) {
  for (const [name, made] of Object.entries(files)) {
    if (/^[A-Z_]+$/.test(name)) env[name] = made;
    else if (made === null) rmSync(project.path(folder + name), { force: true, recursive: true });
    else if (typeof made === 'function') made(project.path(folder + name));
    else project.write({ [folder + name]: made });
  }
}

/**
 * Edits a project at random, and holds each incremental run to a full one and to the values that were written.
 * `testFile` gives the name and text of a kind's test. `run` and `runFully` give a report, with these variables.
 */
export async function checkRandomEdits({ project, kinds, testFile, folder = '', run, runFully, seed, rounds }) {
  const names = Object.keys(kinds).sort();
  const values = Object.fromEntries(names.map((name) => [name, 1]));
  const env = {};
  for (const name of names) {
    apply(project, testFile(name, kinds[name][0]), folder, env);
    apply(project, kinds[name][1](1), folder, env);
  }
  const first = await run(env);
  check(equal(first.problems, []) && equal(ran(first).sort(), names));
  let state = seed;
  const flips = () => {
    state = (state * 48271) % 2147483647;
    return state % 3 === 0;
  };
  const broken = new Set();
  // The last round breaks whatever chance has spared.
  for (const choose of [() => false, ...Array(rounds).fill(flips), (name) => !broken.has(name)]) {
    const edited = names.filter(choose);
    for (const name of edited) {
      values[name] = 3 - values[name];
      broken.add(name);
      apply(project, kinds[name][1](values[name]), folder, env);
    }
    const [partial, full] = [await run(env), await runFully(env)];
    const failed = ({ tests }) => ran({ files: tests.filter(({ status }) => status === 'failed') }).sort();
    const verdicts = ({ tests }) => tests.map(({ file, name, status }) => `${file} ${name} ${status}`);
    check(equal(verdicts(partial), verdicts(full)));
    const expected = names.filter((name) => values[name] === 2);
    check(equal(failed(full), expected), full.problems);
    check(equal(ran(partial).sort(), [...new Set([...edited, ...expected])].sort()), partial.notes ?? partial.stderr);
  }
}
