import { nodeProcess } from './platform.js';

/** The status that a process ends with for a failure's code. */
export function exitStatusOf(code: number): number {
  return Number.isInteger(code) && code > 0 && code < 256 ? code : 1;
}

/**
 * Lets `report` see errors that are about to end the process. It only monitors, so any other error gets
 * Node's usual treatment and a program's own handler keeps control.
 */
export function watchUncaught(report: (error: unknown) => number | undefined): void {
  const process = nodeProcess() as (NodeJS.Process & Record<symbol, unknown>) | undefined;
  if (!process) return;
  // One monitor serves every copy of this package in the process.
  process[Symbol.for('everycheck.monitor')] ??= !!process.on('uncaughtExceptionMonitor', (error) => {
    const handled = process.listenerCount('uncaughtException') || process.hasUncaughtExceptionCaptureCallback();
    // A thread's error belongs to the thread that started it.
    if (handled || !process.getBuiltinModule('worker_threads').isMainThread) return;
    const code = report(error);
    if (code !== undefined) process.exit(exitStatusOf(code));
  });
}
