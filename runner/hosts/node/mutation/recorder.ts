import type { Channel } from '../../../engine/journal.js';
import { append, SafeSet } from '../../../engine/unpatched.js';
import { now } from '../../../platform/originals.js';
import type { Message } from '../../../protocol/messages.js';
import { type Counter, forget, restartCount, stepsTaken } from './switches.js';

/** For a baseline: tells the parent which mutants each test reaches, and its steps and time. */
export class Recorder implements Counter {
  private readonly running = new SafeSet<string>();
  private mutants: number[] = [];
  private start = now();

  constructor(private readonly channel: Channel) {
    restartCount(Number.POSITIVE_INFINITY);
  }

  reach(mutant: number): void {
    append(this.mutants, mutant);
  }

  review(): number {
    return Number.POSITIVE_INFINITY;
  }

  /** Is shown each message before it is sent. */
  see(message: Message): void {
    if (message.type !== 'begin' && message.type !== 'end') return;
    const { mutants, running } = this;
    const ids: string[] = [];
    running.forEach((id) => void append(ids, id));
    this.channel.send({ type: 'reached', ids, mutants, cost: { steps: stepsTaken(), ms: now() - this.start } });
    for (let index = 0; index < mutants.length; index++) forget(mutants[index] as number);
    this.mutants = [];
    this.start = now();
    restartCount(Number.POSITIVE_INFINITY);
    if (message.type === 'begin') running.add(message.id);
    else running.delete(message.id);
  }
}
