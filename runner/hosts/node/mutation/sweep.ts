import type { Attempt, TestNode } from '../../../engine/attempt.js';
import type { Repeater } from '../../../engine/file-run.js';
import type { Channel } from '../../../engine/journal.js';
import { SafeSet } from '../../../engine/unpatched.js';
import type { Cost, Finding } from '../../../protocol/mutation.js';
import type { Limiter } from './limiter.js';
import { hasRun, stepsEver, switchOn } from './switches.js';

/** A test kills if it fails this often with a mutant, and then passes without. */
const FAILURES = 2;
/** One failure is enough after so many steps, which chance does not bring, and which are slow to repeat. */
const excessOver = ({ steps }: Cost): number => 1e4 + 20 * steps;

/** The attempts of one test with one mutant. */
interface Shot {
  test: TestNode;
  mutant: number;
  /** The test had not run before. */
  isFresh: boolean;
  stepsBefore: number;
  failures: number;
  /** What is found if the test now passes without the mutant. */
  recordFailure?: Finding | undefined;
}

/** Repeats each test with one mutant after another. */
export class Sweep implements Repeater {
  /** The mutants that no later test need be tried on. */
  private readonly finished = new SafeSet<number>();
  private shot: Shot | undefined;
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
    this.shot = mutant === undefined ? undefined : { test, mutant, isFresh, stepsBefore: stepsEver(), failures: 0 };
    switchOn(mutant === undefined ? [] : [mutant]);
    this.limiter.hurried = isFresh ? undefined : test.id;
    if (mutant !== undefined) this.channel.send({ type: 'trying', id: test.id, mutant });
    return !!this.shot;
  }

  private noteFailure(shot: Shot): void {
    const { limiter } = this;
    const isExcessive = !limiter.hasTimedOut && stepsEver() - shot.stepsBefore > excessOver(this.usual);
    if (++shot.failures === FAILURES || isExcessive) shot.recordFailure = 'killed';
    else if (!shot.isFresh) shot.recordFailure = 'suspect';
    limiter.hurried = limiter.hasTimedOut && !shot.recordFailure ? shot.test.id : undefined;
    if (shot.recordFailure) switchOn([]);
  }

  goesOn({ node, hasFailed }: Attempt): boolean | undefined {
    const { shot } = this;
    if (node !== shot?.test) return undefined;
    const { mutant, recordFailure, failures } = shot;
    if (hasFailed && !recordFailure) {
      this.noteFailure(shot);
      return true;
    }
    const asPass = failures > 0 ? 'unsteady' : hasRun(mutant) ? 'passed' : 'missed';
    const finding = hasFailed ? 'broken' : (recordFailure ?? asPass);
    this.channel.send({ type: 'tried', id: node.id, mutant, finding });
    if (recordFailure) this.finished.add(mutant);
    if (finding !== 'broken' && finding !== 'unsteady') return this.takeNext(node, false);
    switchOn([]);
    return false;
  }
}
