// One browser and one Vite, with a tab for each page that the parent asks for.
import { dirname } from 'node:path';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import type { BrowserSettings, FromBrowser } from '../../../protocol/browser.js';
import type { Assignment, RunOptions } from '../../../protocol/messages.js';
import { Coverage } from './coverage.js';
import { OWN_DIALECT, type ServerDialect } from './dialect.js';
import { frameDocumentOf } from './documents.js';
import type { Driver, DriverPage } from './driver.js';
import { findBrowser } from './find-browser.js';
import { listen } from './http.js';
import { runnerPlugins } from './plugins.js';
import { Project } from './project.js';
import { Routes } from './routes.js';
import type { Stage } from './stage.js';
import { startVite } from './start-vite.js';
import { Tab } from './tab.js';

const loadVitest = lazily<typeof import('../../../dialects/vitest/browser/dialect.js')>(bundlePath('browser-vitest'));

/** The work of one of the parent's pages. */
interface Lane {
  tab: Promise<Tab>;
  /** Resolves when its last file has run, to whether it may run another. */
  isFit: Promise<boolean>;
}

export class Server {
  private readonly dialect: ServerDialect;
  private readonly launch: () => Promise<Driver>;
  private readonly lanes = new Map<number, Lane>();
  private readonly tabs = new Map<string, Tab>();
  private readonly stage: Promise<Stage>;
  private driver: Promise<Driver>;
  /** Pages that are opened while Vite is still at work. */
  private readonly sparePages: Promise<DriverPage>[];

  constructor(
    private readonly settings: BrowserSettings,
    private readonly send: (message: FromBrowser) => void,
  ) {
    const { options, files, pages } = settings;
    const folders = [options.folder ?? options.root, options.root, ...files.slice(0, 1).map(dirname)];
    this.dialect = options.dialect?.name === 'vitest' ? loadVitest().vitestDialect(settings) : OWN_DIALECT;
    const coverage = options.coverage && new Coverage(options.coverage, settings);
    const { driverFolder, playwright } = this.dialect;
    this.launch = findBrowser(settings, driverFolder ? [driverFolder, ...folders] : folders, playwright);
    this.driver = this.startBrowser();
    this.sparePages = Array.from({ length: pages }, () => this.driver.then((driver) => driver.openPage()));
    for (const page of this.sparePages) page.catch(() => undefined);
    // Loading Vite keeps this thread busy, so the browser's process is first given the time to be spawned.
    this.stage = new Promise((resolve) => setTimeout(resolve, 20)).then(() => this.prepare(folders, coverage));
  }

  private async startBrowser(): Promise<Driver> {
    const driver = await this.launch().catch((error: Error) => {
      throw new Error(`${this.settings.name} could not be started: ${error.message}`);
    });
    if (driver.pid) this.send({ type: 'launched', pid: driver.pid });
    return driver;
  }

  private async prepare(folders: string[], coverage: Coverage | undefined): Promise<Stage> {
    const { settings, dialect } = this;
    const { options, files, isHeaded = false } = settings;
    const plugins = [...(coverage ? [coverage.plugin] : []), ...runnerPlugins(settings, dialect)];
    const project = new Project(await startVite(settings, dialect, folders, plugins), options.root);
    await project.prepare([...dialect.modules, ...(options.imports ?? []), ...files]);
    const routes = new Routes(project, await frameDocumentOf(project, dialect), isHeaded);
    const origin = await listen(this.tabs, project.server.config.server.headers ?? {}, (...given) =>
      routes.answer(...given),
    );
    return { settings, dialect, project, coverage, origin };
  }

  /** Rejects if the browser or Vite cannot be started. */
  async untilStarted(): Promise<void> {
    await Promise.all([this.driver, this.stage]);
  }

  /** A browser that has been killed may not be known to be gone until it is asked for a page. */
  private async openPage(): Promise<DriverPage> {
    const current = this.driver;
    const driver = await current;
    try {
      return await (this.sparePages.shift() ?? driver.openPage());
    } catch (error) {
      if (driver.isConnected) throw error;
      if (this.driver === current) this.driver = this.startBrowser();
      return (await this.driver).openPage();
    }
  }

  private async openTab(page: number): Promise<Tab> {
    const [opened, stage] = await Promise.all([this.openPage(), this.stage]);
    const tab = new Tab(opened, stage, {
      onMessages: (messages) => this.send({ type: 'messages', page, messages }),
      onLost: (cause) => this.send({ type: 'lost', page, cause }),
    });
    this.tabs.set(tab.token, tab);
    await tab.open();
    return tab;
  }

  run(page: number, options: RunOptions, assignment: Assignment): void {
    const { tab, isFit } = this.lanes.get(page) ?? { tab: this.openTab(page), isFit: Promise.resolve(true) };
    const served = isFit
      .then(async (goesOn) => goesOn && (await tab).serve(options, assignment))
      .catch((error: Error) => {
        this.send({ type: 'lost', page, cause: `could not go on: ${error.message}` });
        return false;
      });
    this.lanes.set(page, { tab, isFit: served });
  }

  async close(page: number): Promise<void> {
    const lane = this.lanes.get(page);
    this.lanes.delete(page);
    const tab = await lane?.tab;
    if (tab) this.tabs.delete(tab.token);
    await tab?.page.close();
  }
}
