// The process that has a browser. It ends when the parent lets go of it, and the drivers then end the browser.
import type { BrowserSettings, FromBrowser, ToBrowser } from '../../../protocol/browser.js';
import { Server } from './server.js';

let server: Server | undefined;

function send(message: FromBrowser): void {
  if (process.connected) process.send?.(message, () => undefined);
}

async function start(settings: BrowserSettings): Promise<void> {
  try {
    server = new Server(settings, send);
    await server.untilStarted();
    send({ type: 'started' });
  } catch (error) {
    send({ type: 'started', refusal: String((error as Error)?.message ?? error) });
  }
}

process.on('disconnect', () => process.exit(0));
process.on('message', (command: ToBrowser) => {
  if (command.type === 'start') void start(command.settings);
  else if (command.type === 'run') server?.run(command.page, command.options, command.assignment);
  // A page that cannot be closed has gone with its browser.
  else server?.close(command.page).catch(() => undefined);
});
