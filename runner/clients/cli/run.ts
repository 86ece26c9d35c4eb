import { spawn } from 'node:child_process';
import { constants } from 'node:os';
import { resolve } from 'node:path';
import { registerUrl } from '../../../compiler/installation.js';
import { completePath } from '../../../compiler/project/resolve.js';
import { UsageError } from '../../../compiler/project/usage-error.js';
import type { Arguments } from '../../api.js';
import { isFolder } from '../../api.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGBREAK'] as const;

/** Whether the program gets a signal without our help, and so must not be sent it again. */
function reachesProgram(signal: NodeJS.Signals): boolean {
  // Windows tells every process of a console, and there `kill` would end the program before its handlers ran.
  if (process.platform === 'win32') return true;
  return /INT|QUIT/.test(signal) && process.getBuiltinModule('node:tty').isatty(0);
}

/** Runs a program under `everycheck/register`, and ends as it ends. */
export function runProgram({ operands: [name, ...rest], flags }: Arguments): Promise<number> {
  const hint = 'for tests, leave out "run"';
  if (name === undefined) throw new UsageError(`run needs a file: everycheck run [--release] FILE [ARGS]; ${hint}`);
  const file = completePath(resolve(name), false);
  if (!file) throw new UsageError(`there is no file ${name}${isFolder(name) ? `; ${hint}` : ''}`);
  const env =
    flags.release === undefined ? process.env : { ...process.env, EVERYCHECK_RELEASE: flags.release ? '1' : '0' };
  const child = spawn(process.execPath, [...process.execArgv, '--import', registerUrl(), file, ...rest], {
    stdio: 'inherit',
    env,
  });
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
