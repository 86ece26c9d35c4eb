// A Vitest project on the browser's server. It is a bundle of its own.
import { dirname } from 'node:path';
import type { InlineConfig } from 'vite';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { resolvePackage } from '../../../../compiler/project/resolve.js';
import type { Handler } from '../../../hosts/browser/peer.js';
import { OWN_DIALECT, type ServerDialect } from '../../../hosts/browser/server/dialect.js';
import type { Project } from '../../../hosts/browser/server/project.js';
import type { BrowserSettings } from '../../../protocol/browser.js';
import type { Caching } from '../config/configuration.js';
import { aliasListOf, type Configuration, mergeConfig } from '../config/defaults.js';
import { findVite } from '../config/release.js';
import { type Source, sourceFrom } from '../config/sources.js';
import { type BrowserOptions, PROVIDED_VARIABLE, type RuntimeConfig, type VitestOptions } from '../options.js';
import { decode } from '../patterns.js';
import { Commands, testOptionsOf } from './commands.js';
import { CONTEXT, contextPlugin } from './context-module.js';
import { findPackages, type Packages } from './packages.js';
import type { ClientSetup, VitestSetup } from './setup.js';

const loadDevalue = lazily<typeof import('devalue')>(bundlePath('devalue'));

/** That of the document in which Vitest runs a file (node/plugin.ts of @vitest/browser). */
const STYLE = 'html { padding: 0; margin: 0 } body { padding: 0; margin: 0; min-height: 100vh }';

/** Vitest does not bundle these. */
const UNBUNDLED = ['@vitest/browser', 'vitest-browser-svelte', 'msw'];

/** Vitest takes their builds for Node, since those for a browser cannot compile a slot from a string. */
function vueAliasesOf(root: string): object[] {
  const helper = resolvePackage('vitest-browser-vue', root, 'import');
  const utils = resolvePackage('@vue/test-utils', helper ? dirname(helper) : root, 'require');
  const core = utils && resolvePackage('@vue/compiler-core', dirname(utils), 'require');
  const files = Object.entries({ '@vue/test-utils': utils, '@vue/compiler-core': core });
  return files.flatMap(([name, file]) => (file ? { find: new RegExp(`^${name}$`), replacement: file } : []));
}

const cachingOf = ({ options }: BrowserSettings): Caching => ({ root: options.root, 'no-cache': !options.cacheFolder });

async function viteConfigOf({ origin, root, mode }: VitestOptions, settings: BrowserSettings): Promise<InlineConfig> {
  const { value } = await sourceFrom({ ...origin, isForBrowser: true }, cachingOf(settings));
  const worker = resolvePackage('msw/mockServiceWorker.js', root, 'require');
  const msw = {
    name: 'everycheck:msw',
    resolveId: (id: string) => (id === '/mockServiceWorker.js' ? worker : undefined),
  };
  const alias = [...aliasListOf(value.test?.alias), ...aliasListOf(value.resolve?.alias), ...vueAliasesOf(root)];
  const merged: Configuration = mergeConfig(value, { plugins: [msw], optimizeDeps: { exclude: UNBUNDLED } });
  return { ...merged, resolve: { ...value.resolve, alias }, root, mode, configFile: false };
}

/** What Vitest's client reads of `test.browser`. Its traces are not recorded. */
function clientConfigOf(browser: BrowserOptions, { isHeaded }: BrowserSettings): object {
  const { name, viewport, locators, screenshotFailures, playwright } = browser;
  return {
    ...{ name, viewport, locators, screenshotFailures, headless: !isHeaded, isolate: true, ui: false },
    ...{ trace: 'off', traceView: { enabled: false, mode: 'off' } },
    providerOptions: { actionTimeout: playwright.actionTimeout },
  };
}

async function clientOf(project: Project, packages: Packages, config: object): Promise<ClientSetup> {
  const context = (await project.resolve(CONTEXT, packages.context))?.url ?? '';
  const extensions = await Promise.all(packages.extensions.map((file) => project.urlOfFile(file)));
  const commands = [
    'readFile',
    'writeFile',
    'removeFile',
    ...Object.keys(testOptionsOf(project).browser?.commands ?? {}),
  ];
  return { context, extensions, commands, config, platform: process.platform, version: process.version };
}

function setupOf({ config, browser }: VitestOptions, project: Project): VitestSetup {
  const provided = process.env[PROVIDED_VARIABLE];
  // Vitest sends a page what is provided as JSON.
  const asJson = (value: unknown = {}): unknown => JSON.parse(JSON.stringify(value));
  const decodedOf = (text: string): unknown => {
    const value = decode<RuntimeConfig>(text);
    return text === config ? { ...value, provide: asJson(value.provide) } : asJson(value);
  };
  const encoded = provided ? [config, provided] : [config];
  return {
    decoded: Object.fromEntries(encoded.map((text) => [text, loadDevalue().uneval(decodedOf(text))])),
    provided,
    env: { ...browser?.variables, ...project.server.config.env, SSR: false, ...testOptionsOf(project).env },
  };
}

/** Asks `onConsoleLog` or `onUnhandledError`, which are the root configuration's. */
function createAccepts({ rootOrigin }: VitestOptions, settings: BrowserSettings): Handler {
  let source: Promise<Source> | undefined;
  return async (callback: string, given: unknown[]) => {
    source ??= sourceFrom(rootOrigin, cachingOf(settings));
    return (await source).value.test[callback](...given) !== false;
  };
}

export function vitestDialect(settings: BrowserSettings): ServerDialect {
  const options = settings.options.dialect?.options as VitestOptions;
  const { root, version, browser, servesChai, serializers } = options;
  const accepts = createAccepts(options, settings);
  const common: ServerDialect = {
    ...OWN_DIALECT,
    script: 'page-vitest',
    vite: findVite(root),
    viteConfig: () => viteConfigOf(options, settings),
    served: ['vitest', 'vitest/suite', '@vitest/runner', ...(servesChai ? ['chai'] : [])],
    libraries: [`vitest-${Math.min(version, 5)}`, 'expect-type'],
    modules: serializers,
    rewrites: { actsAsVitest: true, refusesNestedMocks: version >= 5 },
    setupOf: async (project) => setupOf(options, project),
    handlersOf: () => ({ accepts }),
  };
  // `--environment` or a comment has sent a file of a project for Node here.
  if (!browser) return common;
  const packages = findPackages(options);
  const commands = new Commands(options, browser, settings, packages);
  return {
    ...common,
    served: [...common.served, 'vitest/internal/browser'],
    viteConfig: async () =>
      mergeConfig(await viteConfigOf(options, settings), { plugins: [contextPlugin(packages, version)] }),
    modules: [...serializers, packages.context, ...packages.extensions],
    playwright: browser.playwright,
    driverFolder: dirname(packages.provider),
    layout: {
      viewport: browser.viewport,
      scales: version < 5,
      attributes: { name: 'vitest-iframe', 'data-vitest': 'true' },
    },
    takesScreenshots: browser.screenshotFailures,
    document: { file: browser.testerHtmlPath, style: STYLE },
    setupOf: async (project) => ({
      ...setupOf(options, project),
      client: await clientOf(project, packages, clientConfigOf(browser, settings)),
    }),
    handlersOf: (tab) => ({ accepts, ...commands.handlersOf(tab) }),
  };
}
