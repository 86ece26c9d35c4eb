// The scripts that run tests in a browser. They are built from the sources, since tsc leaves out what needs a DOM.
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

const PAGE = 'runner/hosts/browser/page';
const VITEST = 'runner/dialects/vitest';

const ENTRIES = {
  'page-top': `${PAGE}/top/main.ts`,
  'page-own': `${PAGE}/main.ts`,
  'page-vitest': `${VITEST}/page/main.ts`,
};

/** Vitest's dialect is the one that runs in Node. These of its modules need Node, and a page has others for them. */
const REPLACED = {
  'node:fs': `${PAGE}/disk.ts`,
  'compiler/project/read-text.js': `${PAGE}/disk.ts`,
  'runner/platform/originals.js': `${PAGE}/originals.ts`,
  'runner/dialects/common/runtime/library.js': `${PAGE}/library.ts`,
  [`${VITEST}/patterns.js`]: `${VITEST}/page/replacements.ts`,
  [`${VITEST}/runtime/environment.js`]: `${VITEST}/page/replacements.ts`,
  [`${VITEST}/runtime/inlined.js`]: `${VITEST}/page/replacements.ts`,
  [`${VITEST}/runtime/meta.js`]: `${VITEST}/page/replacements.ts`,
  [`${VITEST}/runtime/server-client.js`]: `${VITEST}/page/replacements.ts`,
};

function replace({ path, resolveDir }) {
  const name = path.startsWith('.') ? relative('.', join(resolveDir, path)).replaceAll(sep, '/') : path;
  return REPLACED[name] && { path: join(process.cwd(), REPLACED[name]) };
}

/** The code of each script by name, and the files that went into them. */
export async function bundlePages() {
  const { outputFiles, metafile } = await build({
    ...{ absWorkingDir: process.cwd(), entryPoints: ENTRIES, outdir: 'unused', write: false, metafile: true },
    ...{ bundle: true, format: 'esm', platform: 'browser', target: 'es2023', tsconfig: 'tsconfig.json' },
    // Each test file loads one of them anew.
    minifyWhitespace: true,
    external: ['tinybench'],
    alias: { 'node:path': 'pathe' },
    inject: [`${PAGE}/process.ts`],
    plugins: [{ name: 'replace', setup: (bundler) => bundler.onResolve({ filter: /^/ }, replace) }],
  });
  const files = Object.fromEntries(outputFiles.map(({ path, text }) => [/([\w-]+)\.js$/.exec(path)[1], text]));
  return { files, inputs: Object.keys(metafile.inputs) };
}
