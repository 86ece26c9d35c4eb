// Starts the project's own Vite, without a socket or a watcher of its own.
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { InlineConfig, Plugin, ViteDevServer } from 'vite';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { BrowserSettings } from '../../../protocol/browser.js';
import { shortHash } from '../../../protocol/inputs-fingerprint.js';
import { type BundleAlone, LATE_NAME } from './packages.js';

/** What a dialect says of Vite. */
export interface ViteChoice {
  /** The main file of the Vite to use, if not the one that the project resolves. */
  vite?: string | undefined;
  /** Without it, Vite looks for its own configuration. */
  viteConfig?(): Promise<InlineConfig>;
  /** Modules that every frame loads, beyond the set-up files. */
  modules: string[];
}

export interface StartedVite {
  vite: typeof import('vite');
  server: ViteDevServer;
  bundleAlone: BundleAlone;
  /** What Vite has reported and not thrown, such as a package that it could not bundle. */
  errors: string[];
}

/** Environments came with this version. */
const OLDEST_VITE = 6;

const WITHOUT_SERVER = {
  middlewareMode: true,
  hmr: false,
  ws: false,
  watch: null,
  preTransformRequests: false,
} as const;

function cacheDirOf({ name, options }: BrowserSettings): string {
  const { cacheFolder = join(tmpdir(), 'node_modules'), folder, dialect } = options;
  const project = (dialect?.options as { name?: string } | undefined)?.name;
  return join(cacheFolder, 'browser', shortHash(JSON.stringify([name, folder, project])).replace(/\W/g, ''));
}

/** Where Node would look for a project's packages. */
function packageFoldersOf(folder: string): string[] {
  return [join(folder, 'node_modules'), ...(dirname(folder) === folder ? [] : packageFoldersOf(dirname(folder)))];
}

async function loadVite(dialect: ViteChoice, folders: string[]): Promise<typeof import('vite')> {
  const file = dialect.vite ?? folders.map((folder) => resolvePackage('vite', folder, 'import')).find(Boolean);
  if (!file) throw new Error('tests in a browser need Vite. Run: npm install --save-dev vite');
  const vite: typeof import('vite') = await import(pathToFileURL(file).href);
  if (Number.parseInt(vite.version, 10) >= OLDEST_VITE) return vite;
  throw new Error(`tests in a browser need Vite ${OLDEST_VITE} or later, and the project has ${vite.version}`);
}

export async function startVite(
  settings: BrowserSettings,
  dialect: ViteChoice,
  folders: string[],
  plugins: Plugin[],
): Promise<StartedVite> {
  const vite = await loadVite(dialect, folders);
  const errors: string[] = [];
  const customLogger = { ...vite.createLogger('silent'), error: (text: string) => void errors.push(text) };
  const configOf = async (added: InlineConfig): Promise<InlineConfig> => {
    const given = (await dialect.viteConfig?.()) ?? {
      root: folders[0],
      mode: 'test',
      resolve: { tsconfigPaths: true },
    };
    const fixed = { base: '/', appType: 'custom', clearScreen: false, logLevel: 'silent' };
    const merged: InlineConfig = vite.mergeConfig(given, { ...fixed, ...added });
    return { ...merged, customLogger, server: { ...merged.server, ...WITHOUT_SERVER } };
  };
  // The crawl before the run finds the packages, so Vite's own scan has nothing to look at.
  const config = await configOf({ cacheDir: cacheDirOf(settings), optimizeDeps: { entries: [] } });
  const server = await vite.createServer({ ...config, plugins: [plugins, config.plugins] });
  const { root, imports = [] } = settings.options;
  const readable = [root, ...imports, ...dialect.modules, ...packageFoldersOf(root)];
  server.config.server.fs.allow.push(...readable.map(vite.normalizePath));

  const bundleAlone: BundleAlone = async (source, cacheDir, exclude) => {
    const { mode, define, resolve, optimizeDeps } = server.config;
    const alone = await vite.createServer({
      ...{ root: server.config.root, mode, define, cacheDir, customLogger, configFile: false, server: WITHOUT_SERVER },
      resolve: { conditions: resolve.conditions, alias: { [LATE_NAME]: source } },
      optimizeDeps: { noDiscovery: true, include: [LATE_NAME], exclude: [...exclude, ...(optimizeDeps.exclude ?? [])] },
    });
    await alone.environments.client.depsOptimizer?.metadata.discovered[LATE_NAME]?.processing;
    await alone.close();
  };
  return { vite, server, bundleAlone, errors };
}
