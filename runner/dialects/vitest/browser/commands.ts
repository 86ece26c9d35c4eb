// Runs the commands of Vitest's browser mode on our pages, with the context that Vitest gives them (node/rpc.ts).
import { pathToFileURL } from 'node:url';
import type { Handler } from '../../../hosts/browser/peer.js';
import type { CdpSession } from '../../../hosts/browser/server/driver.js';
import type { Project } from '../../../hosts/browser/server/project.js';
import type { TabState } from '../../../hosts/browser/server/tab-state.js';
import type { BrowserSettings } from '../../../protocol/browser.js';
import type { Configuration } from '../config/defaults.js';
import type { BrowserOptions, VitestOptions } from '../options.js';
import { loadBuiltInCommands, type Packages } from './packages.js';

/** Vitest's commands that work on files, and never touch the page. */
const FOR_FILES = /^(readFile|writeFile|removeFile)$/;

/** The options under `test`, with what the project's plugins have added. */
export function testOptionsOf({ server }: Project): Configuration {
  return Reflect.get(server.config, 'test') ?? {};
}

/** Our stand-in for Vitest's project, and Vitest's provider. */
type Loaded = Record<'project' | 'provider', Configuration>;

export class Commands {
  private readonly registered: Configuration = {};
  /** Vitest's packages take long to load, so each waits for the first command that needs it. */
  private loading: Promise<Loaded> | undefined;
  private builtIn: Promise<Configuration> | undefined;

  constructor(
    private readonly options: VitestOptions,
    private readonly browser: BrowserOptions,
    private readonly settings: BrowserSettings,
    private readonly packages: Packages,
  ) {}

  /** What the commands read of Vitest's `TestProject`. */
  private projectOf(served: Project): Configuration {
    const { root, name } = this.options;
    const { updatesSnapshots, isCi } = this.settings.options;
    const { screenshotDirectory, attachmentsDir, viewport, locators } = this.browser;
    const test = testOptionsOf(served);
    const api = { allowWrite: true, allowExec: true };
    const browser = { ...test.browser, name: this.browser.name, screenshotDirectory, viewport, locators, api };
    const snapshotOptions = { updateSnapshot: updatesSnapshots ? 'all' : isCi ? 'none' : 'new' };
    const config = { ...test, root, name, attachmentsDir, api, browser, snapshotOptions };
    const vite = served.server;
    const registerCommand = (command: string, run: unknown): unknown => Reflect.set(this.registered, command, run);
    return {
      name,
      config,
      serializedConfig: config,
      vite,
      vitest: { config, vite },
      browser: { vite, registerCommand },
    };
  }

  private async load(served: Project): Promise<Loaded> {
    const project = this.projectOf(served);
    const exports = await import(pathToFileURL(this.packages.provider).href);
    const { name, playwright: options } = this.browser;
    if (this.options.version >= 4)
      return { project, provider: new exports.PlaywrightBrowserProvider(project, options) };
    const provider = new exports.playwright();
    provider.initialize(project, { browser: name, options });
    return { project, provider };
  }

  private async find(name: string, served: Project): Promise<Handler> {
    const known = testOptionsOf(served).browser?.commands?.[name] ?? this.registered[name];
    if (known) return known;
    this.builtIn ??= loadBuiltInCommands(this.packages);
    const command = (await this.builtIn)[name];
    if (command) return command;
    throw new Error(`The provider has no command "${name}".`);
  }

  /** Loads all that a command needs. */
  private async prepare(name: string, served: Project): Promise<Loaded> {
    this.loading ??= this.load(served);
    const loaded = await this.loading;
    await this.find(name, served);
    return loaded;
  }

  private async run(tab: TabState, name: string, given: unknown[]): Promise<unknown> {
    const served = tab.project;
    const { project, provider } = await this.prepare(name, served);
    const { token: sessionId, testFile: testPath, page } = tab;
    provider.pages.set(sessionId, page.playwright?.page);
    provider.contexts.set(sessionId, page.playwright?.context);
    const triggerCommand = async (inner: string, ...rest: unknown[]): Promise<unknown> =>
      (await this.find(inner, served))(context, ...rest);
    const own = { testPath, project, provider, sessionId, contextId: sessionId, triggerCommand };
    const context = Object.assign(own, provider.getCommandsContext(sessionId));
    if (name.startsWith('__vitest') || FOR_FILES.test(name)) tab.input.noteMouse();
    else tab.unfitFor = `ran the command ${name}`;
    return triggerCommand(name, ...given);
  }

  handlersOf(tab: TabState): Record<string, Handler> {
    let session: Promise<CdpSession> | undefined;
    const heard = new Set<string>();
    const cdp = (): Promise<CdpSession> => {
      tab.unfitFor = 'used cdp()';
      session ??= tab.page.openCdp();
      return session;
    };
    return {
      prepareCommand: async (name: string) => void (await this.prepare(name, tab.project)),
      command: (name: string, given: unknown[]) => this.run(tab, name, given),
      sendCdp: async (method: string, parameters: object | null) => (await cdp()).send(method, parameters ?? undefined),
      async listenToCdp(event: string) {
        const opened = await cdp();
        if (!heard.has(event)) opened.on(event, (payload) => tab.call('event', event, payload).catch(() => undefined));
        heard.add(event);
      },
    };
  }
}
