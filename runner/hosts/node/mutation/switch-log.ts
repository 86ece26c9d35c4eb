import type { Channel } from '../../../engine/journal.js';
import { append, SafeSet } from '../../../engine/unpatched.js';
import type { Message } from '../../../protocol/messages.js';
import type { Limiter } from './limiter.js';
import { type Counter, forget } from './switches.js';

/** For `--incremental`: a limiter that also tells the parent which switches each test passes with a mutant on. */
export class SwitchLog implements Counter {
  private readonly running = new SafeSet<string>();
  private passed: number[] = [];

  constructor(
    private readonly channel: Channel,
    private readonly limiter: Limiter,
  ) {}

  reach(mutant: number): void {
    append(this.passed, mutant);
  }

  review(steps: number): number {
    return this.limiter.review(steps);
  }

  private flush(): void {
    const { passed: mutants } = this;
    if (mutants.length === 0) return;
    const ids: string[] = [];
    this.running.forEach((id) => void append(ids, id));
    this.channel.send({ type: 'passed-switches', ids, mutants });
    for (let index = 0; index < mutants.length; index++) forget(mutants[index] as number);
    this.passed = [];
  }

  /** Is shown each message before it is sent. */
  see(message: Message): void {
    const { type } = message;
    this.limiter.see(message);
    if (type === 'begin' || type === 'end' || type === 'trying' || type === 'tried' || type === 'inputs') this.flush();
    if (message.type === 'begin') this.running.add(message.id);
    if (message.type === 'end') this.running.delete(message.id);
  }
}
