// The script of a page's top document. It keeps the socket, and gives each test file a new frame.
import { type Answer, Peer, valueOfAnswer } from '../../peer.js';
import { type FileEnding, type FileSetup, FRAME_URL, type Layout, OWN_PATH, type Size } from '../../protocol.js';
import { BRIDGE_GLOBAL, type Bridge } from './bridge.js';
import { clearStorage } from './storage.js';

const MAX_BUFFERED = 32 * 1024;

const socket = new WebSocket(`ws://${location.host}${OWN_PATH}socket`);
const holder = document.body.appendChild(document.createElement('div'));
const mappings = new Map<string, string | undefined>();
let answerOfFrame: ((name: string, given: unknown[]) => unknown) | undefined;

const forFrame = (name: string) => [name, (...given: unknown[]) => answerOfFrame?.(name, given)];
const peer = new Peer((text) => socket.send(text), {
  ...Object.fromEntries(['namesOfServed', 'namesOfMock', 'event'].map(forFrame)),
  run,
  clear,
});
socket.onmessage = ({ data }) => peer.receive(data);

function fetchNow(url: string, body?: string): string {
  const request = new XMLHttpRequest();
  request.open(body ? 'POST' : 'GET', url, false);
  request.send(body);
  if (request.status !== 200) throw new Error(`The runner's server answered ${request.status} for ${url}.`);
  return request.responseText;
}

function askNow(name: string, given: unknown[]): Answer {
  return JSON.parse(fetchNow(`${OWN_PATH}call`, JSON.stringify([name, given])));
}

function mappingsAt(url: string): string | undefined {
  if (!mappings.has(url)) mappings.set(url, valueOfAnswer(askNow('mappingsAt', [url])));
  return mappings.get(url);
}

async function resize({ scales }: Layout, { width, height }: Size): Promise<void> {
  if (!scales) await peer.call('resize', { width, height });
  const scale = scales ? Math.min(1, innerWidth / width, innerHeight / height) : 1;
  const scaling = scales ? `transform: scale(${scale}); transform-origin: left top` : '';
  holder.style.cssText = `width: ${width}px; height: ${height}px; ${scaling}`;
  holder.dataset.scale = `${scale}`;
  // A frame sees its new size only after its parent has been laid out.
  holder.getBoundingClientRect();
}

async function run(setup: FileSetup): Promise<FileEnding> {
  const { layout } = setup;
  await resize(layout, layout.viewport);
  const frame = document.createElement('iframe');
  const attributes = { allow: 'clipboard-read; clipboard-write; fullscreen', ...layout.attributes, src: FRAME_URL };
  for (const [name, value] of Object.entries(attributes)) frame.setAttribute(name, value);
  return new Promise((finish) => {
    const bridge: Bridge = {
      ...{ setup: JSON.stringify(setup), askNow, fetchNow, mappingsAt, finish },
      get isBackedUp() {
        return socket.bufferedAmount > MAX_BUFFERED;
      },
      sendJournal: (lines) => peer.notify('journal', lines),
      ask: (name, given) => peer.ask(name, given),
      resize: (size) => resize(layout, size),
      answerWith(answer) {
        answerOfFrame = answer;
      },
      lose: (cause) => peer.notify('lost', cause),
    };
    Reflect.set(window, BRIDGE_GLOBAL, bridge);
    holder.replaceChildren(frame);
  });
}

async function clear(): Promise<void> {
  answerOfFrame = undefined;
  Reflect.deleteProperty(window, BRIDGE_GLOBAL);
  holder.replaceChildren();
  await clearStorage();
}
