// What the runner adds to the project's Vite.
import type { Plugin } from 'vite';
import { loadCompiler } from '../../../../compiler/lazy.js';
import { isInNodeModules, isScript, relativePath } from '../../../../compiler/project/paths.js';
import type { BrowserSettings } from '../../../protocol/browser.js';
import { isNamedAsTestCode } from '../../../protocol/test-code.js';
import { OWN_PATH, RUNNER_GLOBAL } from '../protocol.js';
import type { ServerDialect } from './dialect.js';
import { fileOfId } from './project.js';

const OWN_MODULES = [
  ...['everycheck', 'everycheck/test', 'everycheck/browser', 'everycheck/internal/explain'],
  ...['everycheck-core', 'everycheck-core/internal/explain'],
];

/** Their tests would be defined, and never run. */
const OTHER_RUNNERS = ['vitest', '@jest/globals', 'node:test', 'mocha'];

const MAY_MOCK = /\bmockModule\b|\b(vi|vitest)\s*\./;
const MAY_CONCERN_VITEST = /\bimport\s*\(|\bimport\.meta\.(env|vitest)\b/;

/** Sends the imports of the runner to modules that take their exports from the frame's own script. */
function servingPlugin(served: string[]): Plugin {
  return {
    name: 'everycheck:served',
    enforce: 'pre',
    config: () => ({ optimizeDeps: { exclude: served } }),
    resolveId(specifier) {
      if (served.includes(specifier)) return `${OWN_PATH}served/${specifier}.js`;
      if (OTHER_RUNNERS.includes(specifier)) this.error(`${specifier} cannot be imported by this run in a browser`);
      return specifier.startsWith(OWN_PATH) ? specifier : undefined;
    },
  };
}

export function runnerPlugins({ files, options }: BrowserSettings, dialect: ServerDialect): Plugin[] {
  const served = [...OWN_MODULES, ...dialect.served];
  const testNames = new Set(files.map((file) => relativePath(options.root, file)));
  const { actsAsVitest = false, refusesNestedMocks = false } = dialect.rewrites ?? {};
  /** The path from the root, for a module of the project's own. */
  const nameOf = (id: string): string | undefined => {
    const name = relativePath(options.root, fileOfId(id));
    const isOwn = testNames.has(name) || !isInNodeModules(name);
    return isOwn && !id.startsWith('\0') && !/[?&](raw|url|inline)\b|\.(css|json)$/.test(id) ? name : undefined;
  };
  const explaining: Plugin = {
    name: 'everycheck:explain',
    // Ahead of other compilers, so that places and source text are the author's.
    enforce: 'pre',
    transform(text, id) {
      const name = text.includes('everycheck') && isScript(fileOfId(id)) && nameOf(id);
      if (!name) return undefined;
      const inTestCode = testNames.has(name) || isNamedAsTestCode(name);
      const manner = { explain: true, inTestCode, strip: !!options.release && !inTestCode };
      return loadCompiler().explainForBrowser(text, name, fileOfId(id), manner);
    },
  };
  const rewriting: Plugin = {
    name: 'everycheck:rewrite',
    enforce: 'post',
    transform(code, id) {
      const name = (MAY_MOCK.test(code) || (actsAsVitest && MAY_CONCERN_VITEST.test(code))) && nameOf(id);
      if (!name) return undefined;
      return loadCompiler().rewriteForBrowser(code, name, {
        ...{ actsAsVitest, refusesNestedMocks, file: fileOfId(id), runner: `globalThis.${RUNNER_GLOBAL}` },
        isRunnerModule: (specifier) => served.includes(specifier),
      });
    },
  };
  return [servingPlugin(served), explaining, rewriting];
}
