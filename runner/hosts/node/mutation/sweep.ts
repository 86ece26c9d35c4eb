import type { Attempt, TestNode } from '../../../engine/attempt.js';
import type { Repeater } from '../../../engine/file-run.js';
import type { Channel } from '../../../engine/journal.js';
import { SafeSet } from '../../../engine/unpatched.js';
import type { Cost, Finding } from '../../../protocol/mutation.js';
import type { Limiter } from './limiter.js';
import { hasRun, stepsEver, switchOn } from './switches.js';

/** A test kills if it fails this often with a mutant, and then passes without. */
const FAILURES = 2;
/** After this many steps one failure is enough: chance does not cause them, and they are slow to repeat. */
const excessOver = ({ steps }: Cost): number => 1e4 + 20 * steps;

/** The attempts of one test with one mutant. */
interface Try {
  test: TestNode;
  mutant: number;
  /** The test had not run before. */
  isFresh: boolean;
  stepsBefore: number;
  failures: number;
  /** What is found if the test now passes without the mutant. */
  ifItRecovers?: Finding | undefined;
}

/** Repeats each test with one mutant after another. */
export class Sweep implements Repeater {
  /** The mutants that no later test need be tried on. */
  private readonly finished = new SafeSet<number>();
  private current: Try | undefined;
  private taken = 0;

  constructor(
    private readonly channel: Channel,
    private readonly mutantsByTest: Record<string, number[]>,
    private readonly usual: Cost,
    private readonly limiter: Limiter,
  ) {}

  begin(test: TestNode): void {
    if (test.isInTest) return;
    this.taken = 0;
    this.takeNext(test, true);
  }

  /** Turns a test's next mutant on, and says whether it had one. */
  private takeNext(test: TestNode, isFresh: boolean): boolean {
    // A test with retries of its own may need them to pass.
    const mutants = (test.inherited('retries') === undefined && this.mutantsByTest[test.id]) || [];
    while (this.taken < mutants.length && this.finished.has(mutants[this.taken] as number)) this.taken++;
    const mutant = mutants[this.taken++];
    this.current = mutant === undefined ? undefined : { test, mutant, isFresh, stepsBefore: stepsEver(), failures: 0 };
    switchOn(mutant === undefined ? [] : [mutant]);
    this.limiter.hurried = isFresh ? undefined : test.id;
    if (mutant !== undefined) this.channel.send({ type: 'trying', id: test.id, mutant });
    return !!this.current;
  }

  private noteFailure(current: Try): void {
    const { limiter } = this;
    const isExcessive = !limiter.hasTimedOut && stepsEver() - current.stepsBefore > excessOver(this.usual);
    if (++current.failures === FAILURES || isExcessive) current.ifItRecovers = 'killed';
    else if (!current.isFresh) current.ifItRecovers = 'suspect';
    limiter.hurried = limiter.hasTimedOut && !current.ifItRecovers ? current.test.id : undefined;
    if (current.ifItRecovers) switchOn([]);
  }

  goesOn({ node, hasFailed }: Attempt): boolean | undefined {
    const { current } = this;
    if (node !== current?.test) return undefined;
    const { mutant, ifItRecovers, failures } = current;
    if (hasFailed && !ifItRecovers) {
      this.noteFailure(current);
      return true;
    }
    const asPass = failures > 0 ? 'flaky' : hasRun(mutant) ? 'passed' : 'missed';
    const finding = hasFailed ? 'broken' : (ifItRecovers ?? asPass);
    this.channel.send({ type: 'tried', id: node.id, mutant, finding });
    if (ifItRecovers) this.finished.add(mutant);
    if (finding !== 'broken' && finding !== 'flaky') return this.takeNext(node, false);
    switchOn([]);
    return false;
  }
}
