import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bundlePath } from '../../../compiler/installation.js';
import { attempt } from '../../platform/attempt.js';
import type { BrowserSettings, FromBrowser, ToBrowser } from '../../protocol/browser.js';
import type { RunOptions } from '../../protocol/messages.js';
import { NodeProcess } from '../processes/node-process.js';
import { guardProcess, releaseProcess } from '../processes/reaper.js';
import { Spool } from '../processes/spool.js';
import { BrowserPage } from './browser-page.js';
import type { Launch } from './executor.js';

/** For the browser to start, and for Vite to compile the tests and bundle their packages. */
const STARTING_MS = 180_000;
const LEAVING_MS = 2000;
const LONGEST_TAIL = 4096;

/** Chromium makes a socket there, whose whole path must be shorter than about a hundred bytes. */
function shortTemporaryFolder(): string {
  return process.platform === 'linux' && tmpdir().length > 40 ? '/tmp' : tmpdir();
}

/** The parent's handle on the process that has a browser and the project's Vite. */
export class BrowserServer {
  /** Resolves when it can run files, or else to the reason why it never will. */
  readonly started: Promise<string | undefined>;
  /** It had started, and has ended since. Another may take its place. */
  hasCrashed = false;
  private isStarting = true;
  private refusal: string | undefined;
  private endStarting: (refusal?: string) => void = () => undefined;
  private readonly process: NodeProcess;
  private readonly ended: Promise<void>;
  private readonly output = new Spool(true);
  /** For the browser's profile, which a browser that is killed cannot remove. */
  private readonly folder = mkdtempSync(join(shortTemporaryFolder(), 'everycheck-'));
  private readonly pages = new Map<number, BrowserPage>();
  private readonly browsers: number[] = [];
  private pagesOpened = 0;

  constructor(settings: BrowserSettings, { env, nodeFlags, folder: cwd, terminal }: Launch) {
    const { descriptor } = this.output;
    this.process = new NodeProcess([...nodeFlags, bundlePath('browser-server')], {
      stdio: ['ignore', (settings.options.showsOutput && terminal?.stdout) || descriptor, descriptor, 'ipc'],
      cwd,
      env: { ...env, TMPDIR: this.folder, TEMP: this.folder },
    });
    const timer = setTimeout(() => {
      this.endStarting(`${settings.name} and the project's Vite did not start within ${STARTING_MS} ms`);
    }, STARTING_MS);
    this.started = new Promise((resolve) => {
      this.endStarting = (refusal) => {
        if (!this.isStarting) return;
        clearTimeout(timer);
        [this.isStarting, this.refusal] = [false, refusal];
        for (const page of this.pages.values()) this.refuse(page);
        resolve(refusal);
      };
    });
    this.process.child.on('message', (message) => this.take(message as FromBrowser));
    this.ended = this.process.ended.then((cause) => this.finish(cause));
    this.send({ type: 'start', settings });
  }

  private send(command: ToBrowser): void {
    // A server that has died is dealt with when its exit is seen.
    if (this.process.child.connected) this.process.child.send(command, () => undefined);
  }

  private take(message: FromBrowser): void {
    if (message.type === 'started') this.endStarting(message.refusal);
    else if (message.type === 'messages') this.pages.get(message.page)?.take(message.messages);
    else if (message.type === 'lost') this.pages.get(message.page)?.end(message.cause);
    else {
      this.browsers.push(message.pid);
      guardProcess(message.pid);
    }
  }

  private refuse(page: BrowserPage): void {
    if (this.refusal) page.end(`could not be opened: ${this.refusal}`);
  }

  private finish(cause: string): void {
    const output = this.output.tail(LONGEST_TAIL).tail.toString();
    this.output.close();
    this.endStarting(`the browser's server ${cause}\n${output}`.trim());
    this.hasCrashed = !this.refusal;
    for (const page of this.pages.values()) page.end(`lost its server, which ${cause}`, output);
    for (const pid of this.browsers) {
      attempt(() => process.kill(-pid, 'SIGKILL'));
      releaseProcess(pid);
    }
    attempt(() => rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 }));
  }

  openPage(first: RunOptions): BrowserPage {
    const page = ++this.pagesOpened;
    const server = this;
    const opened = new BrowserPage(
      {
        get isStarting() {
          return server.isStarting;
        },
        run: (options, assignment) => this.send({ type: 'run', page, options, assignment }),
        close: () => {
          this.pages.delete(page);
          this.send({ type: 'close', page });
        },
      },
      first,
    );
    this.pages.set(page, opened);
    this.refuse(opened);
    return opened;
  }

  /** Resolves when the server and its browser are gone. */
  async close(): Promise<void> {
    if (this.process.child.connected) this.process.child.disconnect();
    const timer = setTimeout(() => this.process.kill(), LEAVING_MS);
    await this.ended;
    clearTimeout(timer);
  }
}
