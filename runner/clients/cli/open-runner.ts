// How a command gets its runner and its plan.

import { ProjectRunner, type Request, type RunPlan, readSettings, type Settings, type Terminal } from '../../api.js';

/** A runner whose processes get the flags that Node was given for this one. */
export function openRunner(request: Request, keepsWorkers = false): ProjectRunner {
  return new ProjectRunner(request, { nodeFlags: process.execArgv, keepsWorkers });
}

/** Prints what the user is to know of a plan. */
export function announce({ output = '', notes }: RunPlan): void {
  const text = output + notes.map((note) => `everycheck: ${note}\n`).join('');
  if (text) process.stderr.write(text);
}

/** The command's settings, with those that another runner's configuration implies. */
export function settingsOf(request: Request, plan: RunPlan): Settings {
  return { ...readSettings(request), ...plan.settings };
}

/** Where other processes may write. If a program reads our stdout, that is stderr alone. */
export function terminalFor(isStdoutTaken: boolean): Terminal {
  return { stdout: isStdoutTaken ? 2 : 1, stderr: 2 };
}
