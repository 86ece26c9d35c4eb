// Stops a mutant that would never end, long before a test's time is up, and without the loss of the worker.

import { currentRun } from '../../../engine/current.js';
import type { FileRun } from '../../../engine/file-run.js';
import type { Channel } from '../../../engine/journal.js';
import { failIdleStep } from '../../../engine/step.js';
import { now, setTimeout } from '../../../platform/originals.js';
import { FILE_ID, type Message } from '../../../protocol/messages.js';
import type { Cost, Trial } from '../../../protocol/mutation.js';
import { type Counter, restartCount } from './switches.js';

const POLL_MS = 50;
const NativeError = Error;
const { getActiveResourcesInfo } = process;

const maxSteps = ({ steps }: Cost): number => 1e7 + 100 * steps;
const maxMs = ({ ms }: Cost): number => 300 + 5 * ms;
const maxHurriedMs = ({ ms }: Cost): number => 100 + 5 * ms;

export class Limiter implements Counter {
  /** The running attempt was given up while it waited. */
  hasTimedOut = false;
  private step = { id: FILE_ID, timeout: 0, start: now() };
  /** When the steps became more than usual. Time alone proves nothing, since the machine may be busy. */
  private excessStart: number | undefined;
  private isStopping = false;
  private readonly timer = setTimeout(() => this.poll(), POLL_MS).unref();

  constructor(
    private readonly channel: Channel,
    private readonly costs: NonNullable<Trial['usual']>,
    /** The id of a test that is given up early if it waits, since its failure is only a hint or a confirmation. */
    public hurried: string | undefined,
  ) {}

  private get usual(): Cost {
    return this.step.id === FILE_ID ? this.costs.loading : this.costs.test;
  }

  /** Is shown each message before it is sent. */
  see(message: Message): void {
    if (message.type === 'failure') this.hasTimedOut ||= message.failure.kind === 'timeout';
    if (message.type === 'retry' || message.type === 'end') this.hasTimedOut = false;
    if (message.type !== 'begin') return;
    this.step = { id: message.id, timeout: message.timeout, start: now() };
    this.excessStart = undefined;
    this.isStopping = false;
    restartCount(2 * this.usual.steps);
  }

  /** Stops the test if it has far more steps than usual. Otherwise says at how many to look again. */
  review(steps: number): number {
    const { usual, channel } = this;
    this.excessStart ??= now();
    // Just past the usual count it looks after every step, since each step may double what is allocated.
    if (steps < maxSteps(usual) && now() - this.excessStart < maxMs(usual))
      return steps + (steps - 2 * usual.steps) / 32;
    if (!this.isStopping) channel.send({ type: 'runaway', id: this.step.id });
    channel.flush();
    this.isStopping = true;
    throw new NativeError('This mutant was stopped, since it went on and on.');
  }

  /** Whether nothing is pending but the step's own timer, and others that would come too late for it. */
  private cannotSettle(run: FileRun, msLeft: number): boolean {
    const pending = getActiveResourcesInfo().length;
    return (
      pending <= 1 || (run.running?.id === this.step.id && pending <= run.activity.countTimersBeyond(msLeft - POLL_MS))
    );
  }

  /** Fails a step that waits for nothing. The engine would wait out its timeout, whose timer keeps the process busy. */
  private poll(): void {
    const { id, timeout, start } = this.step;
    const run = currentRun();
    const ms = now() - start;
    const isStuck = timeout > 0 && ms > maxMs(this.usual) && this.cannotSettle(run, timeout - ms);
    if (isStuck || (id === this.hurried && ms > maxHurriedMs(this.usual))) failIdleStep(run);
    this.timer.refresh();
  }
}
