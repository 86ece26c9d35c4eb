// One tab of a headless Chromium, driven through a pipe by the DevTools protocol.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';

/** The command for Chromium, if there is one. */
export const CHROMIUM = [process.env.CHROMIUM, 'chromium', 'chromium-browser'].find(
  (name) => name && spawnSync(name, ['--version']).status === 0,
);

const FLAGS =
  '--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --remote-debugging-pipe';
const KEY_CODES = { Tab: 9, Enter: 13, Escape: 27, ArrowRight: 39, ArrowDown: 40 };

/** Starts the browser, with its profile in the given folder. */
export async function openBrowser(profile) {
  // Chromium refuses to start as the superuser with its sandbox on.
  const flags = [
    ...FLAGS.split(' '),
    `--user-data-dir=${profile}`,
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const child = spawn(CHROMIUM, flags, { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });
  const ended = once(child, 'close');
  /** Uncaught errors, and what the page's policy has refused. */
  const problems = [];
  const waiting = new Map();
  let [unread, lastId, sessionId] = ['', 0, undefined];
  child.stdio[4].setEncoding('utf8').on('data', (text) => {
    const messages = (unread + text).split('\0');
    unread = messages.pop();
    for (const message of messages.map((json) => JSON.parse(json))) {
      if (['Runtime.exceptionThrown', 'Log.entryAdded'].includes(message.method)) problems.push(message.params);
      waiting.get(message.id ?? message.method)?.(message);
    }
  });
  const answerTo = (key) => new Promise((resolve) => waiting.set(key, resolve));
  async function send(method, params = {}) {
    child.stdio[3].write(`${JSON.stringify({ id: ++lastId, method, params, sessionId })}\0`);
    const { result, error } = await answerTo(lastId);
    if (error || result.exceptionDetails) throw new Error(`${method}: ${JSON.stringify(error ?? result)}`);
    return result;
  }
  const evaluate = async (expression) =>
    (await send('Runtime.evaluate', { expression, returnByValue: true, awaitPromise: true })).result.value;

  const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
  ({ sessionId } = await send('Target.attachToTarget', { targetId, flatten: true }));
  for (const domain of ['Page', 'Runtime', 'Log']) await send(`${domain}.enable`);
  return {
    problems,
    send,
    evaluate,
    open: (path) =>
      Promise.all([answerTo('Page.loadEventFired'), send('Page.navigate', { url: pathToFileURL(path).href })]),
    /** The value of an expression of `node`, for each element that a selector finds. */
    all: (selector, expression = 'node.textContent') =>
      evaluate(`[...document.querySelectorAll(${JSON.stringify(selector)})].map((node) => ${expression})`),
    async press(...keys) {
      for (const key of keys) {
        const text = key === 'Enter' ? '\r' : key.length === 1 ? key : undefined;
        await send('Input.dispatchKeyEvent', { type: 'keyDown', key, text, windowsVirtualKeyCode: KEY_CODES[key] });
        await send('Input.dispatchKeyEvent', { type: 'keyUp', key });
      }
    },
    close() {
      // It leaves when its pipe does.
      child.stdio[3].end();
      return ended;
    },
  };
}
