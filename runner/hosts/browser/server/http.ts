// The server that pages load from. It listens on loopback, and answers only a page that has one of the run's tokens.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { bundlePath } from '../../../../compiler/installation.js';
import { lazily } from '../../../../compiler/lazy.js';
import { OWN_PATH } from '../protocol.js';
import { TOP_DOCUMENT } from './documents.js';
import { reply } from './routes.js';
import { type Tab, TOKEN_COOKIE } from './tab.js';

const loadWs = lazily<typeof import('ws')>(bundlePath('ws'));

const TOKEN = new RegExp(`(?:^|; )${TOKEN_COOKIE}=([^;]+)`);

export type Route = (request: IncomingMessage, response: ServerResponse, tab: Tab) => Promise<void>;

/** Starts to listen, and gives the origin. `tabs` are by their tokens, and every answer gets the `added` headers. */
export async function listen(
  tabs: ReadonlyMap<string, Tab>,
  added: OutgoingHttpHeaders,
  route: Route,
): Promise<string> {
  const server = createServer({ keepAliveTimeout: 600_000 });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://localhost:${(server.address() as AddressInfo).port}`;

  /** A cookie also goes with the requests of a page from another port, which must be refused all the same. */
  const tabOf = ({ headers }: IncomingMessage): Tab | undefined => {
    const isOwn = (headers.origin ?? origin) === origin && !/^(same|cross)-site$/.test(`${headers['sec-fetch-site']}`);
    return isOwn ? tabs.get(TOKEN.exec(headers.cookie ?? '')?.[1] ?? '') : undefined;
  };

  server.on('request', (request, response) => {
    for (const [name, value = ''] of Object.entries(added)) response.setHeader(name, value);
    const token = request.url?.startsWith(`${OWN_PATH}top?`) && request.url.split('?')[1];
    if (token && tabs.has(token)) {
      response.setHeader('Set-Cookie', `${TOKEN_COOKIE}=${token}; Path=/; HttpOnly; SameSite=Strict`);
      return reply(response, 'text/html', TOP_DOCUMENT);
    }
    const tab = tabOf(request);
    if (!tab) return void response.writeHead(403).end('This server is for the pages of one run of everycheck.');
    route(request, response, tab).catch((error) => response.writeHead(500).end(String(error)));
  });
  const sockets = new (loadWs().WebSocketServer)({ noServer: true });
  server.on('upgrade', (request, socket, head) => {
    const tab = request.url === `${OWN_PATH}socket` ? tabOf(request) : undefined;
    if (tab) sockets.handleUpgrade(request, socket, head, (opened) => tab.connect(opened));
    else socket.on('error', () => undefined).end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  return origin;
}
