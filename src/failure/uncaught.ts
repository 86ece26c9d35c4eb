import { nodeProcess } from './platform.js';

/** The status that a process ends with for a failure's code. */
export function exitStatusOf(code: number): number {
  return Number.isInteger(code) && code > 0 && code < 256 ? code : 1;
}

/** A page or a web worker. */
interface Global {
  addEventListener?(type: string, listener: (event: { error?: unknown; reason?: unknown }) => void): void;
}

/**
 * Lets `report` see errors that nothing caught. In Node, the code that it returns ends the process. It only
 * monitors, so any other error gets the usual treatment and a program's own handler keeps control.
 */
export function watchUncaught(report: (error: unknown) => number | undefined): void {
  const process = nodeProcess();
  // One monitor serves every copy of this package.
  const marked = (process ?? globalThis) as unknown as Record<symbol, boolean>;
  const key = Symbol.for('everycheck.monitor');
  if (marked[key]) return;
  marked[key] = true;
  process?.on('uncaughtExceptionMonitor', (error) => {
    const handled = process.listenerCount('uncaughtException') || process.hasUncaughtExceptionCaptureCallback();
    // A thread's error belongs to the thread that started it.
    if (handled || !process.getBuiltinModule('worker_threads').isMainThread) return;
    const code = report(error);
    if (code !== undefined) process.exit(exitStatusOf(code));
  });
  // A browser's own report has only the message.
  for (const type of ['error', 'unhandledrejection'])
    (marked as Global).addEventListener?.(type, (event) => report(event.error ?? event.reason));
}
