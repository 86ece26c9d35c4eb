import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { esbuild } from 'everycheck/plugin';
import { check, equal, skip, test, throws } from 'everycheck/test';
import { Project, REPOSITORY } from '../support/project.js';

const PLAIN = 'const size = Number(process.argv[2]);\nconsole.log(size * 2);\n';
const ASSERTING = `import { assert, DEBUG } from 'everycheck';\n${PLAIN.replace('\n', "\nassert(size > 1, 'secret');\nif (DEBUG) console.log('secret');\n")}`;

// Each makes `out/NAME.js` from `main.js`. Vite and webpack are told only their mode.
const BUNDLERS = {
  vite: "await (await import('vite')).build({ configFile: false, logLevel: 'error', mode, plugins: [plugin()], ssr: { noExternal: true }, build: { ssr: 'main.js', outDir: 'out', emptyOutDir: false, rollupOptions: { output: { entryFileNames: mode + '.js' } } } })",
  rollup:
    "await (await (await import('rollup')).rollup({ input: 'main.js', plugins: [plugin({ release }), { resolveId: (id) => id.startsWith('everycheck') ? fileURLToPath(import.meta.resolve(id)) : null }] })).write({ file })",
  rolldown:
    "await (await import('rolldown')).build({ input: 'main.js', plugins: [plugin({ release })], output: { file } })",
  esbuild:
    "await (await import('esbuild')).build({ entryPoints: ['main.js'], bundle: true, format: 'esm', outfile: file, plugins: [plugin({ release })] })",
  webpack:
    "await promisify((await import('webpack')).default)({ mode, devtool: false, entry: './main.js', plugins: [plugin()], output: { path: resolve('out'), filename: mode + '.js' } })",
};

test.each(Object.entries(BUNDLERS))(
  'with %s, release holds nothing of everycheck and debug explains',
  async (name, call) => {
    const script = `import { ${name} as plugin } from 'everycheck/plugin'; import { resolve } from 'node:path'; import { promisify } from 'node:util'; import { fileURLToPath } from 'node:url';
    for (const mode of ['production', 'development']) { const release = mode === 'production'; const file = 'out/' + mode + '.js'; ${call}; }`;
    const project = new Project({ 'main.js': ASSERTING, 'bundle.js': script }, { links: [name] });
    const bundled = await project.node(['bundle.js']);
    check(bundled.status === 0, bundled.stderr);
    check(!/everycheck|secret|CheckError|assert|DEBUG/i.test(project.read('out/production.js')));
    const [release, debug] = await Promise.all(
      ['production', 'development'].map((mode) => project.node([`out/${mode}.js`, '1'])),
    );
    check(release.stdout === '2\n');
    check(
      debug.stderr.startsWith('CheckError: secret\n  at main.js:3:1\n  size > 1\n    size  1\n') && debug.status === 1,
    );
  },
);

test('a loader that checks types gets the file as it was written', async () => {
  const main =
    "import { ensure } from 'everycheck';\ninterface Gap {\n}\nconst size: number = 1;\nensure(size > 1, 'small');\n";
  const project = new Project(
    {
      'main.ts': main,
      'node_modules/ts-loader/index.js': `module.exports = (text) => {
        process.stdout.write(text); return require('esbuild').transformSync(text, { loader: 'ts' }).code; };`,
      'bundle.js': `import { webpack as plugin } from 'everycheck/plugin'; import webpack from 'webpack';
        webpack({ mode: 'development', devtool: false, entry: './main.ts', plugins: [plugin()],
          module: { rules: [{ test: /\\.ts$/, use: [{ loader: 'ts-loader' }] }] } }, () => {});`,
    },
    { links: ['webpack', 'esbuild'] },
  );
  check((await project.node(['bundle.js'])).stdout === main);
  check(
    (await project.node(['dist/main.js'])).stderr.startsWith(
      'CheckError: small\n  at main.ts:5:1\n  size > 1\n    size  1\n',
    ),
  );
});

async function bundle(files, options) {
  const project = new Project(files);
  const settings = {
    absWorkingDir: project.root,
    entryPoints: ['main.ts'],
    bundle: true,
    minify: true,
    write: false,
    logLevel: 'silent',
  };
  const { outputFiles, warnings } = await build({ ...settings, plugins: options ? [esbuild(options)] : [] });
  return { project, text: outputFiles[0].text, warnings: warnings.map(({ text }) => text) };
}

test('a minified release bundle is that of the program without its asserts', async () => {
  check(
    (await bundle({ 'main.ts': ASSERTING }, { release: true })).text.length ===
      (await bundle({ 'main.ts': PLAIN })).text.length,
  );
});

test('check alone is at most 2 kB gzipped', async () => {
  const { text } = await bundle({ 'main.ts': "import { check } from 'everycheck'; globalThis.check = check;" });
  check(gzipSync(text).length <= 2000);
});

test("modules names a project's own re-exports, and exclude leaves files alone", async () => {
  const files = {
    'debug.ts': "export { assert } from 'everycheck';",
    'main.ts': "import { assert } from './debug.js'; assert(Math.random() > 1, 'secret');",
  };
  const unlisted = await bundle(files, { release: true });
  check(unlisted.text.includes('secret') && unlisted.warnings[0].includes('debug.ts:1:10'));
  check(equal((await bundle(files, { release: true, modules: ['./debug.ts'] })).text, '(()=>{})();\n'));
  check((await bundle({ 'main.ts': ASSERTING }, { release: true, exclude: 'main.*' })).text.includes('secret'));
  check(throws(() => esbuild({ release: 'false' }).setup({ initialOptions: {} }), /release must be true or false/));
});

test('check and assert work in Chromium', async () => {
  const browser = [process.env.CHROMIUM, 'chromium', 'chromium-browser'].find(
    (name) => name && spawnSync(name, ['--version']).status === 0,
  );
  if (!browser) {
    console.log('Skipped the browser test: there is no chromium on the PATH, and CHROMIUM is not set.');
    skip('no browser');
  }
  const main = `import { assert, check, CheckError, equal } from 'everycheck';
    const size = { width: 2 }; const seen = [check(size.width === 2)];
    for (const attempt of [() => check(equal(size, { width: 3 }), 'wide', 7), () => assert(size.width > 5)]) {
      try { attempt(); } catch (error) { seen.push([error instanceof CheckError, error.message, error.code, error.line, error.values[0].value, error.detail]); }
    }
    document.body.textContent = JSON.stringify(seen);`;
  const { project, text } = await bundle(
    { 'main.ts': main, 'page.html': '<body><script src="bundle.js"></script>' },
    {},
  );
  project.write({ 'bundle.js': text });
  const flags =
    '--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom'.split(
      ' ',
    );
  // Chromium refuses to start as the superuser with its sandbox on.
  if (process.getuid?.() === 0) flags.push('--no-sandbox');
  const { stdout } = await project.start(browser, [
    ...flags,
    `--user-data-dir=${project.path('profile')}`,
    pathToFileURL(project.path('page.html')).href,
  ]).ended;
  const wanted = [
    true,
    [true, 'wide', 7, 3, '{ width: 2 }', '.width  2, expected 3'],
    [true, 'Assertion failed.', 1, 3, '2', null],
  ];
  check(equal(JSON.parse(/<body>(.*)/.exec(stdout)[1].replace('</body></html>', '')), wanted));
});

test("Vite's workers and inline scripts are stripped too", async () => {
  const asserting = "import { assert } from 'everycheck'; assert(self.size > 1, 'secret'); console.log('kept');";
  const project = new Project(
    {
      'index.html': `<script type="module">${asserting} new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });</script>`,
      'worker.ts': asserting,
      'vite.config.js': "import { vite } from 'everycheck/plugin'; export default { plugins: [vite()] };",
    },
    { links: ['vite'] },
  );
  const { status, stderr } = await project.node([`${REPOSITORY}/node_modules/vite/bin/vite.js`, 'build']);
  check(status === 0, stderr);
  const outputs = readdirSync(project.path('dist/assets')).map((name) => project.read(`dist/assets/${name}`));
  check(outputs.length === 2 && outputs.every((text) => text.includes('kept') && !text.includes('secret')));
});
