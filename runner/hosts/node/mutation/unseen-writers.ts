// Child processes, threads and native code write without `node:fs`, so only their presence can be noticed.
import childProcess from 'node:child_process';

type Call = (this: unknown, ...args: unknown[]) => unknown;

const { apply } = Reflect;
/** The runner's own parser and resolver, which only read. */
const OWN_ADDON = /[\\/]@oxc-[^\\/]+[\\/]/;

let listener: (() => void) | undefined;
/** A native addon stays loaded for the life of the process. */
let hasAddon = false;
const wrappers = new WeakSet<Call>();

const report = (): void => listener?.();

function observe(owner: object, name: string, before: (args: unknown[]) => void): void {
  const methods = owner as Record<string, Call>;
  const original = methods[name] as Call;
  if (wrappers.has(original)) return;
  const wrapper: Call = function (...args) {
    before(args);
    return apply(original, this, args);
  };
  wrappers.add(wrapper);
  methods[name] = wrapper;
}

/** Whether native code is loaded that may write at any time. */
export function hasNativeWriter(): boolean {
  const { moduleLoadList } = process as { moduleLoadList?: string[] };
  return hasAddon || !!moduleLoadList?.includes('NativeModule sqlite');
}

/** Tells `onStart` of each child process and thread. Call it before each file, since isolation undoes a part of it. */
export function watchUnseenWriters(onStart: () => void): void {
  listener = onStart;
  observe(childProcess.ChildProcess.prototype, 'spawn', report);
  for (const name of ['spawnSync', 'execSync', 'execFileSync']) observe(childProcess, name, report);
  observe(process, 'dlopen', (args) => {
    hasAddon ||= !OWN_ADDON.test(`${args[1]}`);
  });
  process.off('worker', report).on('worker', report);
}
