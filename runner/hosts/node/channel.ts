// The worker's connection to the parent. It is synchronous, so that no test can starve or fake it.

import type { Channel } from '../../engine/journal.js';
import { ftruncateSync, parse, readSync, stringify, writeSync } from '../../platform/originals.js';
import { COMMAND_DESCRIPTOR, FILE_ID, JOURNAL_DESCRIPTOR, type Message } from '../../protocol/messages.js';

const chunk = Buffer.allocUnsafeSlow(64 * 1024);
const { round } = Math;
const { prototype: arrayPrototype } = Array;
/** On Linux, `> /dev/stderr` opens the file again and empties it. So it is kept empty, and read from its start. */
const IS_REOPENED = process.platform === 'linux';
let unsent = '';
let received = Buffer.alloc(0);
let rawEnd = 0;
let mayWriteRaw = false;
let isCollecting = true;

/** Undoes a `toJSON` that a test has put on a prototype. */
function ownValue(this: Record<string, unknown>, key: string): unknown {
  return this[key];
}

function serialize(message: Message): string {
  // Every test sends these two, and writing them out is several times faster. A node id needs no escaping.
  if (message.type === 'begin' && message.during === undefined)
    return `{"type":"begin","id":"${message.id}","timeout":${message.timeout}}`;
  if (message.type === 'end' && message.skip === undefined) {
    return `{"type":"end","id":"${message.id}","ms":${round(message.ms * 1000)}e-3,"passed":${message.passed}}`;
  }
  return 'toJSON' in arrayPrototype ? stringify(message, ownValue) : stringify(message);
}

/** From now on raw output is looked for after each test, and not only after the file. */
export function expectRawOutput(): void {
  mayWriteRaw = true;
}

/** For a worker whose stdout and stderr are the terminal's, and so must not be read or emptied. */
export function leaveRawOutput(): void {
  isCollecting = false;
}

function readRaw(): number {
  try {
    return readSync(1, chunk, 0, chunk.length, rawEnd);
  } catch {
    // A test has closed the descriptor.
    return 0;
  }
}

function forgetRaw(): void {
  try {
    ftruncateSync(1);
    rawEnd = 0;
  } catch {
    // A test has closed the descriptor.
  }
}

export const channel: Channel = {
  send(message) {
    unsent += `${serialize(message)}\n`;
  },

  flush() {
    const text = unsent;
    unsent = '';
    if (text) writeSync(JOURNAL_DESCRIPTOR, text);
  },

  // The worker's stdout and stderr are one file, which child processes and native code write to.
  collectOutput(owner) {
    if (!isCollecting || (!mayWriteRaw && owner.id !== FILE_ID)) return;
    for (let length = readRaw(); length > 0; length = readRaw()) {
      rawEnd += length;
      owner.write(chunk.toString('utf8', 0, length), IS_REOPENED ? 0 : rawEnd);
    }
    if (IS_REOPENED && rawEnd > 0) forgetRaw();
  },
};

/** Has the parent read the journal now, unless there is more to do first. A worker that ends wakes it too. */
export function wakeParent(): void {
  channel.flush();
  if (!received.includes(10)) writeSync(COMMAND_DESCRIPTOR, '\n');
}

/** Blocks until the next command, or gives nothing once the parent has no more. */
export function readCommand<Command>(): Command | undefined {
  for (;;) {
    const end = received.indexOf(10);
    if (end >= 0) {
      const line = received.toString('utf8', 0, end);
      received = received.subarray(end + 1);
      return parse(line);
    }
    try {
      const length = readSync(COMMAND_DESCRIPTOR, chunk, 0, chunk.length, null);
      if (length === 0) return undefined;
      received = Buffer.concat([received, chunk.subarray(0, length)]);
    } catch (error) {
      if (!/^(EAGAIN|EINTR)$/.test((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    }
  }
}
