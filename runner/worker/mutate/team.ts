import type { Attempt, TestNode } from '../engine/attempt.js';
import type { Repeater } from '../engine/file-run.js';
import type { Channel } from '../engine/journal.js';
import { append } from '../engine/unpatched.js';
import { hasRun, switchOn } from './switches.js';

/** Keeps several mutants on at once, and tells the parent which of them each test has run. */
export class Team implements Repeater {
  constructor(
    private readonly channel: Channel,
    private readonly mutants: number[],
  ) {}

  begin(test: TestNode): void {
    if (!test.isInTest) switchOn(this.mutants);
  }

  goesOn({ node: { id, isInTest } }: Attempt): undefined {
    const { channel, mutants } = this;
    const ran: number[] = [];
    for (let index = 0; index < mutants.length; index++)
      if (hasRun(mutants[index] as number)) append(ran, mutants[index] as number);
    if (ran.length > 0 && !isInTest) channel.send({ type: 'ran', id, mutants: ran });
  }
}
