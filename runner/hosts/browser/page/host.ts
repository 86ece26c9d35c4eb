// A frame as the engine's host.
import { basename, dirname, isAbsolute, relative, resolve } from 'pathe';
import { isInNodeModules } from '../../../../compiler/project/paths.js';
import { inspectPortably } from '../../../../src/failure/inspect.js';
import { type Host, setHost } from '../../../engine/host.js';
import type { Channel } from '../../../engine/journal.js';
import { stringify, unpatched } from '../../../engine/unpatched.js';
import { connectVerbs } from '../../../engine/verbs.js';
import { format } from './console.js';
import { context } from './context.js';
import { storage } from './disk.js';
import { loadLibrary } from './library.js';
import { clearTimeout, now, setTimeout } from './originals.js';
import { filesOnStack, originOf } from './places.js';
import { bridge, setup } from './server.js';
import { settle } from './window-events.js';

/** With `require`, each is in the bundle and yet is evaluated only on first use. */
const PARTS: Record<string, () => unknown> = {
  snapshots: () => require('../../../engine/snapshots/index.js'),
  mocks: () => require('../../../engine/mocks/index.js'),
  fixtures: () => require('../../../engine/fixtures/index.js'),
  overlap: () => require('../../../engine/overlap.js'),
  properties: () => require('../../../engine/properties/index.js'),
  'mock-tracker': () => require('./mocks/tracker.js'),
};

const parts: Record<string, unknown> = Object.create(null);
let fastCheck: unknown;
let unsent = '';

export const channel: Channel = {
  send(message) {
    unsent += `${unsent && ','}${stringify(message)}`;
  },
  flush() {
    if (unsent) bridge.sendJournal(unsent);
    unsent = '';
  },
};

const pageHost: Host = {
  clock: { now, setTimeout, clearTimeout: clearTimeout as Host['clock']['clearTimeout'], nextTurn: settle },
  context,
  paths: {
    ...{ sep: '/', resolve, dirname, basename, isAbsolute, relative },
    isDependency: isInNodeModules,
    isInternal: (file) => /^\w{2,}:/.test(file),
    startingFolder: setup.options.root,
    migrationPage: 'node_modules/everycheck/docs/migrating.md',
  },
  storage,
  values: {
    inspect: inspectPortably,
    format,
    // biome-ignore lint/suspicious/noControlCharactersInRegex: colours begin with an escape
    stripColors: (text) => text.replace(/\x1b\[[\d;]*m/g, ''),
    isError: (value): value is Error => /^\[object (Error|DOMException)\]$/.test({}.toString.call(value)),
  },
  filesOnStack,
  originOf,
  // The window's listeners are out of a test's reach.
  listenForUncaught: () => undefined,
  exitCode: undefined,
  findFastCheck({ name }) {
    if (fastCheck) return fastCheck;
    throw new Error(`forAll needs fast-check 3 or 4, which ${name} does not import`);
  },
  loadPart(name) {
    parts[name] ??= unpatched(PARTS[name] ?? (() => loadLibrary(name)));
    return parts[name];
  },
};

export function installPageHost(): void {
  Error.stackTraceLimit = 30;
  setHost(pageHost);
  connectVerbs();
}

/** `forAll` needs it at once, and a page can only wait for a module. */
export async function loadFastCheck(): Promise<void> {
  if (setup.fastCheck) fastCheck = await import(setup.fastCheck);
}
