import { spawn } from 'node:child_process';
import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGBREAK'] as const;

/** Whether the program gets a signal without our help, and so must not be sent it again. */
function reachesProgram(signal: NodeJS.Signals): boolean {
  // Windows tells every process of a console, and there `kill` would end the program before its handlers ran.
  if (process.platform === 'win32') return true;
  return /INT|QUIT/.test(signal) && process.getBuiltinModule('node:tty').isatty(0);
}

/** Runs Node on this terminal in place of the command, which then ends as it ends. */
export function delegate(args: string[], env: NodeJS.ProcessEnv = process.env): Promise<number> {
  const child = spawn(process.execPath, args, { stdio: 'inherit', env });
  const forward = (signal: NodeJS.Signals): unknown => reachesProgram(signal) || child.kill(signal);
  const signals = SIGNALS.filter((signal) => signal in constants.signals);
  for (const signal of signals) process.on(signal, forward);
  return new Promise((done, fail) => {
    child.on('error', fail).on('exit', (code, signal) => {
      for (const other of signals) process.off(other, forward);
      if (signal) process.kill(process.pid, signal);
      done(code ?? 128 + constants.signals[signal as NodeJS.Signals]);
    });
  });
}
