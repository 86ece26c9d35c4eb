// State of the process that is reached through functions, and so shows in no property.

import type { Change } from './change.js';

type Listener = (...given: unknown[]) => unknown;
type Accessors = [subject: string, read: () => unknown, write: (value: never) => unknown];

const { cwd, umask } = process;
const emitter: NodeJS.EventEmitter = process;

/** The functions of Node's modules that set something for the whole process. Each has a `get…` beside it. */
const SETTERS = /^setDefault(ResultOrder|AutoSelectFamily(AttemptTimeout)?)$|^setServers$/;

function listenersOfProcess(): [event: string | symbol, listener: Listener][] {
  return emitter.eventNames().flatMap((event) => emitter.rawListeners(event).map((item) => [event, item] as never));
}

function readSafely(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    // The working directory has been removed.
    return error;
  }
}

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
    this.add(
      'the capture of uncaught exceptions',
      () => process.hasUncaughtExceptionCaptureCallback(),
      () => process.setUncaughtExceptionCaptureCallback(null),
    );
    // Elsewhere, removing the variable brings the system's zone back.
    if (process.platform === 'win32' && !process.env.TZ) this.add('the time zone', currentZone, enterZone);
  }

  private add(...accessors: Accessors): void {
    this.known.push({ accessors, value: accessors[1]() });
  }

  /** Watches the settings of one of Node's modules. */
  watchModule(name: string, exports: Record<string, (...given: unknown[]) => unknown>): void {
    for (const key of Object.keys(exports).filter((candidate) => SETTERS.test(candidate))) {
      const read = exports[key.replace('set', 'get')];
      // Node binds those of `dns` anew when the servers are set.
      const call = (method: string, ...given: unknown[]): unknown => exports[method]?.(...given);
      if (!read) continue;
      this.add(
        `what ${name}.${key} sets`,
        () => JSON.stringify(call(key.replace('set', 'get'))),
        (text: string) => call(key, JSON.parse(text)),
      );
    }
    const { getDefaultHighWaterMark: get, setDefaultHighWaterMark: set } = exports;
    for (const isForObjects of get && set ? [false, true] : []) {
      this.add(
        'the default high-water mark',
        () => get?.(isForObjects),
        (size) => set?.(isForObjects, size),
      );
    }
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
