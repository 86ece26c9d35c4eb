// State of the process that shows in no property, and is read through a function after each file.

import fs from 'node:fs';
import type { Change } from './change.js';

type Listener = (...given: unknown[]) => unknown;
type Accessors = [subject: string, read: () => unknown, write: (value: never) => unknown];

const { cwd, umask } = process;
const { fstatSync } = fs;
const emitter: NodeJS.EventEmitter = process;

function listenersOfProcess(): [event: string | symbol, listener: Listener][] {
  return emitter.eventNames().flatMap((event) => emitter.rawListeners(event).map((item) => [event, item] as never));
}

function readSafely(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    // The working directory has been removed, or a descriptor closed.
    return error;
  }
}

const identifyDescriptors = (): string => `${fstatSync(0).ino} ${fstatSync(1).ino} ${fstatSync(2).ino}`;
const currentZone = (): string => new Intl.DateTimeFormat().resolvedOptions().timeZone;

function enterZone(zone: string): void {
  process.env.TZ = zone;
  delete process.env.TZ;
}

export class Settings {
  private readonly known: { accessors: Accessors; value: unknown }[] = [];
  private listeners = listenersOfProcess();

  constructor() {
    this.add('the working directory', cwd, (folder) => process.chdir(folder));
    this.add('the umask', () => umask(), umask);
    this.add('standard input, output or error closed', identifyDescriptors, () => undefined);
    // Elsewhere, removing the variable brings the system's zone back.
    if (process.platform === 'win32' && !process.env.TZ) this.add('the time zone', currentZone, enterZone);
  }

  private add(...accessors: Accessors): void {
    this.known.push({ accessors, value: accessors[1]() });
  }

  private listenerChanges(): Change[] {
    const current = listenersOfProcess();
    const lacking = (list: typeof current, others: typeof current): typeof current =>
      list.filter(([event, listener]) => !others.some((other) => other[0] === event && other[1] === listener));
    const added = lacking(current, this.listeners).map(
      (entry): Change => ({
        subject: `a listener for ${String(entry[0])}`,
        value: entry[1],
        undo: () => !!emitter.off(...entry),
        keep: () => this.listeners.push(entry),
      }),
    );
    const removed = lacking(this.listeners, current).map(
      (entry): Change => ({
        subject: `the listeners for ${String(entry[0])}`,
        value: entry[1],
        undo: () => !!emitter.on(...entry),
        keep: () => {
          this.listeners = this.listeners.filter((other) => other !== entry);
        },
      }),
    );
    return [...removed, ...added];
  }

  changes(): Change[] {
    const changes = this.listenerChanges();
    for (const setting of this.known) {
      const [subject, read, write] = setting.accessors;
      const value = readSafely(read);
      if (value === setting.value) continue;
      const undo = (): boolean => {
        readSafely(() => write(setting.value as never));
        return readSafely(read) === setting.value;
      };
      changes.push({ subject, value, undo, keep: () => Object.assign(setting, { value }) });
    }
    return changes;
  }
}
