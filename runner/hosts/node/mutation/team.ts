import type { Attempt, TestNode } from '../../../engine/attempt.js';
import type { Repeater } from '../../../engine/file-run.js';
import type { Channel } from '../../../engine/journal.js';
import { append, SafeSet } from '../../../engine/unpatched.js';
import type { TeamPlan } from '../../../protocol/mutation.js';
import { hasRun, switchOn } from './switches.js';

/**
 * Keeps several mutants on at once, and tells the parent which of them each test has run.
 *
 * One mutant may keep a test from noticing the state that another left in an earlier test. Such a test runs again
 * with no mutant, and then once more with the team, so that later tests find the state that the team leaves.
 */
export class Team implements Repeater {
  private readonly haveRun = new SafeSet<number>();
  private repeated: { test: TestNode; isOff: boolean } | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly plan: TeamPlan,
  ) {}

  begin(test: TestNode): void {
    if (!test.isInTest) switchOn(this.plan.mutants);
  }

  /** Tells the parent what a test has run. Returns whether one of those may mask a mutant that ran earlier. */
  private mayBeMasked({ id }: TestNode): boolean {
    const { haveRun } = this;
    const { mutants, mayMask } = this.plan;
    const ran: number[] = [];
    for (let index = 0; index < mutants.length; index++) {
      const mutant = mutants[index] as number;
      if (!hasRun(mutant)) continue;
      append(ran, mutant);
      haveRun.add(mutant);
    }
    if (ran.length > 0) this.channel.send({ type: 'ran', id, mutants: ran });
    for (let index = 0; index < mayMask.length; index++)
      if (hasRun(mayMask[index] as number)) return ran.length < haveRun.size;
    return false;
  }

  goesOn({ node: test, hasFailed }: Attempt): boolean | undefined {
    if (hasFailed || test.isInTest) return undefined;
    const isFirst = this.repeated?.test !== test;
    if (isFirst ? !this.mayBeMasked(test) : !this.repeated?.isOff) return undefined;
    this.repeated = { test, isOff: isFirst };
    switchOn(isFirst ? [] : this.plan.mutants);
    return true;
  }
}
