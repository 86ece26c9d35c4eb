// Locators, `userEvent`, `expect.element` and the commands behind them are those of the project's own @vitest/browser and
// provider, so they do just what they do under Vitest. This finds them.
import Module from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isFile } from '../../../../compiler/project/read-text.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { Configuration } from '../config/defaults.js';
import type { VitestOptions } from '../options.js';

export interface Packages {
  /** The module that has `page` and `userEvent`. */
  context: string;
  /** The modules that add the locators and the matchers. */
  extensions: string[];
  /** The main module of @vitest/browser. */
  server: string;
  /** The module that has the provider for Playwright. */
  provider: string;
}

function distOf(name: string, folder: string): string {
  const manifest = resolvePackage(`${name}/package.json`, folder, 'require');
  if (manifest) return join(dirname(manifest), 'dist');
  throw new Error(`Vitest's browser mode needs ${name}. Run: npm install --save-dev ${name}`);
}

export function findPackages({ root, version }: VitestOptions): Packages {
  const playwright = version < 4 ? undefined : distOf('@vitest/browser-playwright', root);
  const dist = distOf('@vitest/browser', playwright ?? root);
  const locators = playwright ? join(playwright, 'locators.js') : join(dist, 'locators/playwright.js');
  const context = join(dist, 'context.js');
  const extensions = [locators, join(dist, 'expect-element.js')];
  const missing = [context, ...extensions].find((file) => !isFile(file));
  if (missing) throw new Error(`this release of Vitest's browser mode is not supported, since it has no ${missing}`);
  const provider = playwright ? join(playwright, 'index.js') : join(dist, 'providers.js');
  return { context, extensions, server: join(dist, 'index.js'), provider };
}

const MARK = '?with-commands';

/** Adds an export to the module that is asked for with the mark. It is also sent to Node's thread for hooks, as text. */
const HOOK = `(url, context, nextLoad) => {
  const extend = (loaded) => ({ ...loaded, source: loaded.source + '\\nexport { builtinCommands };' });
  const loaded = nextLoad(url, context);
  return !url.endsWith('${MARK}') ? loaded : loaded.then ? loaded.then(extend) : extend(loaded);
}`;

/** Vitest's own commands, such as `readFile` and the one behind `toMatchScreenshot`. Its module does not export them. */
export async function loadBuiltInCommands({ server }: Packages): Promise<Configuration> {
  const hooks = `data:text/javascript,export const load = ${encodeURIComponent(HOOK)}`;
  const registerHooks = Reflect.get(Module, 'registerHooks');
  if (registerHooks) registerHooks({ load: (await import(hooks)).load });
  else Module.register(hooks);
  return (await import(pathToFileURL(server).href + MARK)).builtinCommands;
}
