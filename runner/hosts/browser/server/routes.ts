// Answers the requests of a page.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { answerOf } from '../peer.js';
import { FRAME_URL, OWN_PATH } from '../protocol.js';
import { facadeOf, libraryScript, readScript, VITE_CLIENT } from './documents.js';
import type { Project } from './project.js';
import type { Tab } from './tab.js';

const SCRIPT = 'text/javascript';
/** Nothing changes during a run, and each run has a new cache. So a page never asks for a module twice. */
const LASTING = 'max-age=31536000, immutable';
const MOCK_WAIT_MS = 50;

export function reply(response: ServerResponse, type: string, body: string, caching = 'no-store'): void {
  response.writeHead(200, { 'Content-Type': `${type}; charset=utf-8`, 'Cache-Control': caching }).end(body);
}

/** Has the answer to a request for a module kept by the page, and sent without a source map unless someone may look. */
function makeLasting(response: ServerResponse, keepsMaps: boolean): void {
  const end = response.end.bind(response) as (body?: unknown) => ServerResponse;
  response.end = (body?: unknown): ServerResponse => {
    if (response.headersSent || response.statusCode !== 200 || typeof body !== 'string') return end(body);
    response.setHeader('Cache-Control', LASTING);
    const map = keepsMaps ? -1 : body.lastIndexOf('\n//# sourceMappingURL=data:');
    return end(map < 0 ? body : body.slice(0, map));
  };
}

export class Routes {
  /** The exports of each module that frames serve. They are the same in all. */
  private readonly servedNames = new Map<string, string[]>();

  constructor(
    private readonly project: Project,
    private readonly frameDocument: string,
    private readonly keepsMaps: boolean,
  ) {}

  private async servedModule(specifier: string, tab: Tab): Promise<string> {
    const names = this.servedNames.get(specifier) ?? (await tab.call<string[]>('namesOfServed', specifier));
    this.servedNames.set(specifier, names);
    return facadeOf(`served(${JSON.stringify(specifier)})`, names);
  }

  /**
   * A mock's exports are known only when its factory has run, which may load modules in turn. A browser has only six
   * connections for that. So a request that has waited gives its connection back, by a redirection to itself.
   */
  private async replyWithMock(name: string, query: string, response: ServerResponse, tab: Tab): Promise<void> {
    const [round, index] = [Number(query), Number(name)];
    const names = await Promise.race([tab.call<string[]>('namesOfMock', index), delay(MOCK_WAIT_MS * 1.4 ** round)]);
    if (names) reply(response, SCRIPT, facadeOf(`mockAt(${index})`, names));
    else response.writeHead(307, { Location: `?${round + 1}`, 'Cache-Control': 'no-store' }).end();
  }

  async answer(request: IncomingMessage, response: ServerResponse, tab: Tab): Promise<void> {
    const { url = '', headers } = request;
    if (url === FRAME_URL) return reply(response, 'text/html', this.frameDocument, LASTING);
    if (url === '/@vite/client') return reply(response, SCRIPT, VITE_CLIENT, LASTING);
    if (url === `${OWN_PATH}call` && request.method === 'POST') {
      const [name, given] = (await json(request)) as [string, unknown[]];
      return reply(response, 'application/json', JSON.stringify(await answerOf(tab.handlers, name, given)));
    }
    const [, kind, name = '', query = ''] = /^\/@everycheck\/(\w+)\/([\w@/-]+)\.js(?:\?(\d+))?$/.exec(url) ?? [];
    if (kind === 'script') return reply(response, SCRIPT, readScript(name), LASTING);
    if (kind === 'library') return reply(response, SCRIPT, libraryScript(name), LASTING);
    if (kind === 'served') return reply(response, SCRIPT, await this.servedModule(name, tab), LASTING);
    if (kind === 'mock') return this.replyWithMock(name, query, response, tab);
    const isModule = headers['sec-fetch-dest'] === 'script';
    if (isModule) makeLasting(response, this.keepsMaps);
    this.project.server.middlewares(request, response, async () => {
      // An `import()` in a test is told only that it has failed.
      const problem = isModule && (await this.project.compile(url));
      if (problem) tab.notes.add(`${url} cannot be loaded: ${problem.reason}\n`);
      response.writeHead(404).end();
    });
  }
}
