// Sees one worker through one file, and ends the worker if it stops answering.

import { now } from '../../platform/originals.js';
import type { Failure } from '../../protocol/failure.js';
import { createFailure } from '../../protocol/failure.js';
import type { Message } from '../../protocol/messages.js';
import type { FileTally } from '../results/tally.js';
import type { Executor } from './executor.js';
import { type Spin, withoutInspectorLines } from './find-spin.js';

const POLL_MS = 50;
/** The worker's own timer comes first, since it lets teardown run. */
const GRACE_MS = 750;
/** How long a worker may stay silent between steps, and while it starts. */
const LONGEST_SILENCE_MS = 30_000;

/** How a worker's turn ended: with the file done, or with the process lost. */
export type Ending = { mustRestart: boolean; unfitFor: string | undefined } | { failure: Failure; output: string };

function crashOf(noun: string, cause: string, output: string): Ending {
  const fatal = /^FATAL ERROR: .*/m.exec(output)?.[0];
  const isOutOfMemory = /out of memory|Allocation failed/.test(fatal ?? '');
  const message = `The ${noun} ${isOutOfMemory ? `ran out of memory and ${cause}` : cause}.`;
  const withoutNativeStack = output.replace(/\s*(<--- Last few GCs|----- Native stack trace)[\s\S]*/, '');
  return { failure: createFailure('crash', message, { detail: fatal ?? null }), output: withoutNativeStack };
}

function overdue(tally: FileTally, lastHeard: number): string | undefined {
  const time = now();
  if (tally.steps.size === 0 && time - lastHeard > LONGEST_SILENCE_MS) return `No answer for ${LONGEST_SILENCE_MS} ms`;
  for (const { start, timeout } of tally.steps.values()) {
    if (timeout > 0 && time > start + timeout + GRACE_MS) return `Timed out after ${timeout} ms`;
  }
  return undefined;
}

interface Supervision {
  onMessage(message: Message): void;
  isPatient: boolean;
  /** What failures call the worker. */
  noun?: string;
}

export function supervise(
  worker: Executor,
  tally: FileTally,
  { onMessage, isPatient, noun = 'process' }: Supervision,
): Promise<Ending> {
  return new Promise((resolve) => {
    let lastHeard = now();
    let isOver = false;
    let complaint: string | undefined;
    let spin: Spin | undefined;
    const timer = setInterval(() => {
      worker.read();
      if (isPatient || complaint || isOver) return;
      complaint = overdue(tally, lastHeard);
      if (!complaint) return;
      worker.findSpin().then((found) => {
        spin = found;
        worker.kill();
      });
    }, POLL_MS);
    const end = (ending: Ending): void => {
      clearInterval(timer);
      isOver = true;
      worker.listen(undefined);
      resolve(ending);
    };
    const listener = {
      onMessage(message: Message): void {
        // What a worker says as it is being killed must not move the blame to the next test.
        if (complaint) return;
        lastHeard = now();
        tally.take(message, lastHeard);
        onMessage(message);
        if (message.type === 'done') end({ mustRestart: message.mustRestart, unfitFor: message.unfitFor });
      },
      onExit(cause: string, output: string): void {
        const message = `${complaint}: it blocked, so its ${noun} was ended.`;
        const failure = createFailure('timeout', message, spin && tally.steps.has(spin.id) ? spin.known : {});
        end(complaint ? { failure, output: withoutInspectorLines(output) } : crashOf(noun, cause, output));
      },
    };
    worker.listen(listener);
  });
}
