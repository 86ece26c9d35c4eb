import { constants } from 'node:os';

/** SIGBREAK is Ctrl-Break on Windows. Elsewhere it can be listened for, and never comes. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

export interface Interruption {
  /** Aborted by the first signal, with its name as the reason. */
  signal: AbortSignal;
  /** Aborted by the second. */
  killSignal: AbortSignal;
}

/** Has the signals of the process stop some work in good order, and not end the process. */
export async function withInterruption<Result>(work: (interruption: Interruption) => Promise<Result>): Promise<Result> {
  const [first, second] = [new AbortController(), new AbortController()];
  const interrupt = (name: NodeJS.Signals): void => (first.signal.aborted ? second : first).abort(name);
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work({ signal: first.signal, killSignal: second.signal });
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}

/** The exit status that says which signal stopped a command, if one did. */
export function interruptedStatus({ aborted, reason }: AbortSignal): number | undefined {
  return aborted ? 128 + constants.signals[reason as NodeJS.Signals] : undefined;
}
